// The settings that `set_param` changes.

import { WeftError } from '@weft/ir';
import { DEFAULT_MAX_THREADS } from '@weft/pipeline';
import { AbsenceError, suggestion } from './errors.ts';
import type { Session } from './session.ts';

export const DEFAULT_SEED = 1;
export const MAX_SEED = 2 ** 31 - 1;
export const FAIL_ON_TIMING = 'general.failOnTiming';
export const DEFAULT_LIMIT = 'messaging.defaultLimit';
export const DISPLAY_LIMIT = 'tcl.collectionResultDisplayLimit';

export interface Param {
  readonly name: string;
  readonly description: string;
  /** Its type is the parameter's. A script reads a boolean as 1 or 0. */
  readonly fallback: number | boolean | string;
  /** The smallest number. The default is -1, which turns a feature off. */
  readonly least?: number;
  /** The texts that it takes, where any other could change the result. */
  readonly accepts?: RegExp;
  readonly noEffect?: string;
}

type Idle = readonly [name: string, fallback: Param['fallback'], description: string, more?: Partial<Param>];

function idle(noEffect: string, ...rows: readonly Idle[]): Param[] {
  return rows.map(([name, fallback, description, more]) => ({
    name,
    fallback,
    description,
    noEffect,
    ...more,
  }));
}

const SIZE_LIMITS =
  /^(?:\s*rt::set_parameter\s+(?:var_size_limit|max_loop_limit|dissolveMemorySizeLimit)\s+\d+\s*;?)*$/;

/** Vivado's parameters that start with one of these concern something that Weft does not have. */
export const IDLE_AREAS: Readonly<Record<string, string>> = {
  bd: 'block designs',
  board: 'board interfaces',
  chipscope: 'debug cores',
  gui: 'GUI',
  ips: 'IP catalogue',
  labtools: 'hardware manager',
  simulator: 'simulator',
  webtalk: 'usage reports',
  xicom: 'hardware manager',
};

export const PARAMS: readonly Param[] = [
  {
    name: 'general.seed',
    description: 'The seed of placement and routing',
    fallback: DEFAULT_SEED,
    least: 0,
  },
  {
    name: FAIL_ON_TIMING,
    description: 'A design that fails timing or has registers with no clock fails the run',
    fallback: false,
  },
  { name: DEFAULT_LIMIT, description: 'How often one message is shown, or -1 for always', fallback: 100 },
  {
    name: DISPLAY_LIMIT,
    description: 'How many objects the prompt shows of a result, or below 1 for all',
    fallback: 500,
  },
  {
    name: 'general.maxThreads',
    description: 'The most threads for placement and routing, which give the same result with any number',
    fallback: DEFAULT_MAX_THREADS,
    least: 1,
  },
  ...idle('Yosys runs on one thread', [
    'synth.maxThreads',
    1,
    'The most threads for synthesis',
    { least: 1 },
  ]),
  ...idle(
    "it concerns Vivado's own workings",
    ['general.maxBackupLogs', 5, 'How many old logs to keep'],
    ['general.usePosixSpawnForFork', false, 'How to start programs'],
    ['messaging.disableStorage', false, 'Keep no database of messages'],
    ['tcl.statsThreshold', 5, 'The seconds after which a command reports its time'],
    ['checkpoint.writeSynthRtdsInDcp', false, 'Keep data for incremental synthesis in checkpoints'],
    ['synth.enableIncremental', false, 'Reuse an earlier synthesis'],
    ['synth.incrementalSynthesisCache', '', 'The folder for that'],
    ['synth.vivado.isSynthRun', false, 'Mark the session as a synthesis run'],
    ['project.vivado.isBlockSynthRun', false, 'Mark the session as the synthesis of a block'],
    ['project.compositeFile.enableAutoGeneration', true, 'Generate the files of IP'],
    ['project.enableVHDL2008', true, 'Offer VHDL-2008 as a file type'],
    ['project.hsv.suppressChildGraphs', false, 'Hide parts of the hierarchy view'],
    ['project.singleFileAddWarning.threshold', 0, 'When to advise adding files together'],
    ['runs.disableIDRFlowPropertyConstraints', false, 'Skip the checks on the properties of a run'],
    ['runs.launchOptions', '', 'The options that launched a run'],
  ),
  ...idle('Weft has no such limits to raise', [
    'synth.elaboration.rodinMoreOptions',
    '',
    'Takes rt::set_parameter with var_size_limit, max_loop_limit or dissolveMemorySizeLimit',
    { accepts: SIZE_LIMITS },
  ]),
  { name: 'board.repoPaths', description: 'The folders of board files, for BOARD_PART', fallback: '' },
];

/** The parameters that Weft declares, and those of an idle area that the script has set. */
export function paramsOf({ state }: Session): Param[] {
  const declared = new Set(PARAMS.map(({ name }) => name));
  return [
    ...PARAMS,
    ...Object.keys(state.params).flatMap((name) => (declared.has(name) ? [] : (idleParam(name) ?? []))),
  ];
}

function idleParam(name: string): Param | undefined {
  const area = /^(\w+)\.\S+$/.exec(name)?.[1].toLowerCase() ?? '';
  if (!Object.hasOwn(IDLE_AREAS, area)) return undefined;
  return {
    name,
    description: "A parameter of Vivado's",
    fallback: '',
    noEffect: `Weft has no ${IDLE_AREAS[area]}`,
  };
}

export function findParam(session: Session, name: string): Param {
  const isIt = (candidate: Param): boolean => candidate.name.toLowerCase() === name.toLowerCase();
  const param = PARAMS.find(isIt) ?? paramsOf(session).find(isIt) ?? idleParam(name);
  if (param) return param;
  const names = PARAMS.map((candidate) => candidate.name);
  const hint = suggestion(name, names) || ' report_param lists those that it has.';
  throw new AbsenceError('Common 1-16', `Weft has no parameter '${name}'.${hint}`);
}

export function defaultOf({ fallback }: Param): number | string {
  return typeof fallback === 'boolean' ? Number(fallback) : fallback;
}

export function currentValue({ state }: Session, param: Param): number | string {
  return state.params[param.name] ?? defaultOf(param);
}

/** The value of a parameter that is a number or a boolean. */
export function paramValue(session: Session, name: string): number {
  return Number(currentValue(session, findParam(session, name)));
}

/** What a script wrote for a parameter, as the session keeps it. */
export function parseValue(
  { name, fallback, least = -1, accepts, description }: Param,
  text: string,
): number | string {
  const refuse = (rule: string): never => {
    throw new WeftError('Common 1-17', `${name} ${rule}, not '${text}'.`);
  };
  if (typeof fallback === 'string') {
    if (accepts?.test(text) !== false) return text;
    throw new WeftError('Common 1-17', `Weft cannot honour '${text}' for ${name}. ${description}.`);
  }
  if (typeof fallback === 'boolean') {
    if (/^\s*(1|true|yes|on)\s*$/i.test(text)) return 1;
    return /^\s*(0|false|no|off)\s*$/i.test(text) ? 0 : refuse('must be true or false');
  }
  const value = text.trim() === '' ? NaN : Number(text);
  if (!Number.isInteger(value)) refuse('must be a whole number');
  return value >= least && value <= MAX_SEED ? value : refuse(`must lie between ${least} and ${MAX_SEED}`);
}
