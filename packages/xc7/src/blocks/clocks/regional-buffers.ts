// BUFH and BUFHCE, BUFR and BUFIO.

import { bitsParam, paramInt, type Cell } from '@weft/ir';
import type { Features } from '../../bits/features.ts';
import type { Site } from '../../chip/tiles.ts';
import type { DecodedCell, Reader } from '../../readback/reader.ts';
import { controlFields, controlOf, HIGH, needsInverter, readControl } from './controls.ts';
import { choice } from './parameters.ts';

export const isAsync = (cell: Cell): boolean => choice(cell, 'CE_TYPE', ['SYNC', 'ASYNC']) === 'ASYNC';

export function encodeBufh(cell: Cell, site: Site, features: Features): void {
  const set = features.under(site.tile, `BUFHCE.BUFHCE_${site.local}`);
  set('IN_USE');
  set('ZINV_CE', !needsInverter(cell.type === 'BUFH' ? HIGH : controlOf(cell, 'CE')));
  set('INIT_OUT', paramInt(cell, 'INIT_OUT') !== 0);
  set('CE_TYPE.ASYNC', isAsync(cell));
}

/** One that is always enabled is a part of a route. */
export function decodeBufh(reader: Reader, site: Site): DecodedCell | undefined {
  const has = (name: string): boolean => reader.frames.has(site.tile, `BUFHCE.BUFHCE_${site.local}.${name}`);
  if (!has('IN_USE')) return undefined;
  const CE = readControl(reader.input(site, 'CE'), !has('ZINV_CE'));
  if (CE === HIGH) return void reader.passThrough(site, 'I', 'O');
  const { pins, params } = controlFields({ CE });
  return {
    name: site.name,
    type: 'BUFHCE',
    params: {
      ...params,
      INIT_OUT: bitsParam(Number(has('INIT_OUT')), 1),
      CE_TYPE: has('CE_TYPE.ASYNC') ? 'ASYNC' : 'SYNC',
    },
    pins: { ...pins, I: reader.input(site, 'I'), O: reader.output(site, 'O') },
  };
}

const DIVIDES = ['BYPASS', '1', '2', '3', '4', '5', '6', '7', '8'];

/** `undefined` if the divider is bypassed. The parameter is text, but people also write it as a number. */
export function bufrDivide(cell: Cell): number | undefined {
  const number = /^\d+'h0*([1-8])$/.exec(cell.params.BUFR_DIVIDE ?? '')?.[1];
  return Number(number ?? choice(cell, 'BUFR_DIVIDE', DIVIDES)) || undefined;
}

/** The database numbers a BUFR or a BUFIO by its row in the tile. */
const rowPrefix = ({ type, local }: Site): string => `${type}_${local.replace(/^X\d+/, '')}`;
const divideFeature = (divide: string): string => `BUFR_DIVIDE.${divide === 'BYPASS' ? '' : 'D'}${divide}`;

/** Whether the device data can turn on a BUFR or a BUFIO. */
export const hasBits = (site: Site): boolean => site.tile.type.features().has(`${rowPrefix(site)}.IN_USE`);

export function encodeBufr(cell: Cell, site: Site, features: Features): void {
  const set = features.under(site.tile, rowPrefix(site));
  set('IN_USE');
  set(divideFeature(DIVIDES[bufrDivide(cell) ?? 0]));
}

export function decodeBufr(reader: Reader, site: Site): DecodedCell | undefined {
  const has = (name: string): boolean => reader.frames.has(site.tile, `${rowPrefix(site)}.${name}`);
  if (!has('IN_USE')) return undefined;
  const divide = DIVIDES.find((word) => has(divideFeature(word)));
  if (!divide) reader.lose(site, 'BUFR_DIVIDE');
  const [I, CE, CLR] = ['I', 'CE', 'CLR'].map((pin) => reader.input(site, pin));
  // As bits, so that a digit stays text.
  const BUFR_DIVIDE = divide?.length === 1 ? bitsParam(divide.charCodeAt(0), 8) : 'BYPASS';
  return {
    name: site.name,
    type: 'BUFR',
    params: { BUFR_DIVIDE },
    pins: { I, CE, CLR, O: reader.output(site, 'O') },
  };
}

export function encodeBufio(_cell: Cell, site: Site, features: Features): void {
  features.set(site.tile, `${rowPrefix(site)}.IN_USE`);
}

export function decodeBufio(reader: Reader, site: Site): DecodedCell | undefined {
  if (!reader.frames.has(site.tile, `${rowPrefix(site)}.IN_USE`)) return undefined;
  return {
    name: site.name,
    type: 'BUFIO',
    params: {},
    pins: { I: reader.input(site, 'I'), O: reader.output(site, 'O') },
  };
}
