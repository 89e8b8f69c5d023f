import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import binaryen from 'assemblyscript/binaryen';
import { expect, test } from 'vitest';
import { tempFolder } from '../../../tests/support/folders.ts';
import { Kernel } from '../src/index.ts';

/** `meet` returns only once `count` threads are in it, and `fill` takes jobs as `assembly/jobs.ts` does. */
const TEXT = `(module
  (import "env" "memory" (memory 1 65536 shared))
  (global $out (export "out") (mut i32) (i32.const 0))
  (global $count (export "count") (mut i32) (i32.const 0))
  (func (export "fill") (param $seat i32) (local $job i32)
    (loop $next
      (local.set $job (i32.atomic.rmw.add (i32.const 64) (i32.const 1)))
      (br_if 1 (i32.ge_s (local.get $job) (global.get $count)))
      (drop (i32.atomic.rmw.add
        (i32.add (global.get $out) (i32.shl (local.get $job) (i32.const 2))) (i32.const 1)))
      (br $next)))
  (func $meet (export "meet") (param $seat i32)
    (drop (i32.atomic.rmw.add (global.get $out) (i32.const 1)))
    (loop $wait (br_if $wait (i32.lt_s (i32.atomic.load (global.get $out)) (global.get $count)))))
  (func (export "trap") (param $seat i32)
    (call $meet (local.get $seat))
    (if (local.get $seat) (then unreachable)))
  (func (export "spin") (param $seat i32)
    (call $meet (local.get $seat))
    (if (i32.eqz (local.get $seat)) (then unreachable))
    (loop $wait (br_if $wait (i32.eqz (i32.atomic.load (i32.const 128)))))
    (i32.atomic.store (global.get $out) (i32.const -1))))`;

function kernelOf(threads: number, count: number) {
  const binary = binaryen.parseText(TEXT, binaryen.Features.All).emitBinary();
  const file = pathToFileURL(join(tempFolder({ 'test.wasm': binary }), 'test.wasm'));
  const cleanUps = [];
  const kernel = new Kernel(file, { threads, onExit: (each) => cleanUps.push(each) }, 100);
  const out = kernel.zeros(Int32Array, count);
  kernel.bind({ out, count });
  return { kernel, out, exit: () => cleanUps.forEach((each) => each()) };
}

test.for([1, 2, 5])('each job is done once with %i threads, in memory that starts as zeros', (threads) => {
  const { kernel, out } = kernelOf(threads, 100_000);
  kernel.share('fill');
  kernel.share('fill', true);
  expect(new Set(out)).toEqual(new Set([2]));
});

test('the seats run at the same time', () => {
  const { kernel, out } = kernelOf(3, 3);
  kernel.share('meet');
  expect(out[0]).toBe(3);
});

test('a trap on a worker fails the task, and the next kernel works', () => {
  expect(() => kernelOf(2, 2).kernel.share('trap')).toThrow('failed on a worker');
  const { kernel, out } = kernelOf(2, 2);
  kernel.share('meet');
  expect(out[0]).toBe(2);
});

test('the end of a pass that has failed stops its workers, and waits for them', () => {
  const { kernel, out, exit } = kernelOf(2, 2);
  expect(() => kernel.share('spin')).toThrow('unreachable');
  expect(out[0]).toBe(2);
  exit();
  expect(out[0]).toBe(-1);
});

test('more memory than there is, is refused by number', () => {
  const { kernel } = kernelOf(1, 1);
  expect(() => kernel.reserve(2 ** 32)).toThrow(expect.objectContaining({ id: 'Common 1-70' }));
});
