import { reached, WeftError } from '@weft/ir';
import { analyse, isPin, pointName, type Analysis, type Point } from '@weft/sta';
import type { DesignObject } from '../objects/model.ts';
import type { Session } from '../session.ts';

export function analysisOf(session: Session, command: string): Analysis {
  if (reached(session.design, 'netlist')) return analyse(session.design, session.part);
  throw new WeftError(
    'Flow 1-4',
    `${command} needs a synthesised design. Run synth_design or link_design first.`,
  );
}

export function pointObject(point: Point): DesignObject {
  return { kind: isPin(point) ? 'pin' : 'port', name: pointName(point) };
}

/** The point, its cell and, unless it is left out, its net. */
export function objectsAt(point: Point, withNet = true): DesignObject[] {
  const net: DesignObject[] = withNet
    ? [{ kind: 'net', name: isPin(point) ? point.net.name : point.net }]
    : [];
  return [
    pointObject(point),
    ...(isPin(point) ? [{ kind: 'cell', name: point.cell.name } as const] : []),
    ...net,
  ];
}
