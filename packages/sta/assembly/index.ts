// What a kernel that holds the timer must export.

export {
  arcCount,
  arcs,
  arrivals,
  criticality,
  domainCount,
  domains,
  ends,
  findCriticality,
  groupCount,
  groups,
  perSpan,
  reachedShares,
  required,
  scoreTiming,
  seeds,
  slacks,
  vertexCount,
  wireCount,
  wireDelays,
} from './timer';
