// How the threads share out the jobs of one task. The host keeps these words at the start of the memory.

const NEXT_JOB: usize = 64;
const HALTED: usize = 128;
const SLEEPERS: usize = 192;

/** About as long as it takes to wake a thread. */
const SPINS = 20_000;
const NAP_NANOSECONDS: i64 = 20_000_000;

/** The next job that no thread has taken, counted from 0. It is past any count once the task is halted. */
export function takeJob(): i32 {
  return isHalted() ? i32.MAX_VALUE : atomic.add<i32>(NEXT_JOB, 1);
}

export function isHalted(): bool {
  return atomic.load<i32>(HALTED) != 0;
}

export function halt(): void {
  atomic.store<i32>(HALTED, 1);
}

/** Sets a word that other threads may be waiting for. */
export function signal(word: usize): void {
  atomic.store<i32>(word, 1);
  if (atomic.load<i32>(SLEEPERS) > 0) atomic.notify(word, -1);
}

/** False if the task was halted first. */
export function waitFor(word: usize): bool {
  for (let spin = 0; spin < SPINS; spin++) if (atomic.load<i32>(word) != 0) return true;
  atomic.add<i32>(SLEEPERS, 1);
  while (atomic.load<i32>(word) == 0 && !isHalted()) atomic.wait<i32>(word, 0, NAP_NANOSECONDS);
  atomic.sub<i32>(SLEEPERS, 1);
  return !isHalted();
}
