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
