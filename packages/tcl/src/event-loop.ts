import { pause, sleep } from './io/devices.ts';
import type { Channel, Handler } from './io/channel.ts';
import { finishClosing } from './io/registry.ts';
import { TclError } from './errors.ts';
import type { Machine } from './machine.ts';
import type { Value } from './value.ts';

export interface Timer {
  m: Machine;
  run(): void;
  /** When it is due, on the clock of `performance.now`. An idle script has no time. */
  due: number | undefined;
  /** For one that `after` made. */
  id?: string;
  script?: Value;
}

/** Timers, idle scripts and channel events, for an interpreter and its children. */
export class EventLoop {
  readonly timers = new Set<Timer>();
  timersMade = 0;
  /** The handlers that are due, which get their turns one after another. */
  private queue: [Channel, Handler][] = [];

  constructor(private readonly channels: Map<string, Channel>) {}

  /** Runs what is due next, and says whether there was anything. */
  serve(onlyIdle = false): boolean {
    if (onlyIdle) return this.runTimers((due) => due === undefined);
    if (this.queue.length === 0) {
      const now = performance.now();
      this.poll();
      if (this.runTimers((due) => due !== undefined && due <= now)) return true;
    }
    const next = this.queue.shift();
    if (!next) return this.serve(true);
    if (next[0].handlers.includes(next[1])) next[1].run();
    return true;
  }

  /** Waits a little for something to become due, unless nothing ever can. */
  wait(idleRounds: number): boolean {
    let soonest = Infinity;
    for (const { due } of this.timers) soonest = Math.min(soonest, (due ?? 0) - performance.now());
    const polled = [...this.channels.values()].some(
      (channel) => channel.flushing || (channel.handlers.length > 0 && !channel.device.watch),
    );
    if (polled) pause(idleRounds, soonest);
    else if (soonest < Infinity) sleep(soonest);
    return polled || soonest < Infinity;
  }

  private runTimers(isDue: (due: number | undefined) => boolean): boolean {
    const ready = [...this.timers]
      .filter(({ due }) => isDue(due))
      .sort((a, b) => (a.due ?? 0) - (b.due ?? 0));
    for (const timer of ready) if (this.timers.delete(timer)) timer.run();
    return ready.length > 0;
  }

  private poll(): void {
    for (const channel of [...this.channels.values()]) {
      let readable: boolean;
      try {
        if (channel.closed) finishClosing(this.channels, channel);
        else if (channel.flushing) channel.flush();
        readable = channel.handlers.some(({ side }) => side === 'read') && channel.input.isReady();
      } catch (error) {
        // A handler meets the same error when it uses the channel.
        if (!(error instanceof TclError)) throw error;
        readable = true;
      }
      const writable = !channel.flushing && !channel.device.watch;
      for (const handler of channel.handlers.toReversed())
        if (handler.side === 'read' ? readable : writable) this.queue.push([channel, handler]);
    }
  }
}
