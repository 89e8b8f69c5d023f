import fs from 'node:fs';
import { inflateSync } from 'node:zlib';
import { memo } from '@weft/ir';
import {
  GRAPH_SECTIONS,
  type ChipFile,
  type Die,
  type Grade,
  type GradeFile,
  type GraphFile,
} from './format.ts';
import { dataFile } from '../data.ts';

function readJson<T>(name: string): T {
  return JSON.parse(fs.readFileSync(dataFile(`${name}.json`), 'utf8')) as T;
}

export const loadChip = memo((die: Die) => readJson<ChipFile>(die));
export const loadGrade = memo((grade: Grade) => readJson<GradeFile>(grade));

export function loadGraph(die: Die): GraphFile {
  const bytes = inflateSync(fs.readFileSync(dataFile(`${die}.graph`)), { chunkSize: 1 << 22 });
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  let at = 0;
  const sections = GRAPH_SECTIONS.map((name) => [name, words.subarray(at + 1, (at += words[at] + 1))]);
  return Object.fromEntries(sections) as GraphFile;
}
