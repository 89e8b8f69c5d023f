/** An array in the shared memory, which the host has laid out. Nothing checks an index. */
@unmanaged
export class View<T> {
  [key: number]: T;

  @inline
  address(index: i32): usize {
    return changetype<usize>(this) + <usize>index * sizeof<T>();
  }

  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(this.address(index));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(this.address(index), value);
  }

  @inline
  from(index: i32): View<T> {
    return changetype<View<T>>(this.address(index));
  }

  @inline
  clear(count: i32): void {
    memory.fill(this.address(0), 0, <usize>count * sizeof<T>());
  }

  @inline
  copy(source: View<T>, count: i32): void {
    memory.copy(this.address(0), source.address(0), <usize>count * sizeof<T>());
  }
}

/** An array of records, each of the unmanaged class `T`. */
@unmanaged
export class Records<T> {
  [key: number]: T;

  @inline
  @operator('[]')
  get(index: i32): T {
    return changetype<T>(changetype<usize>(this) + <usize>index * offsetof<T>());
  }

  @inline
  from(index: i32): Records<T> {
    return changetype<Records<T>>(this.get(index));
  }

  @inline
  copy(source: Records<T>, count: i32): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), <usize>count * offsetof<T>());
  }
}

export const NONE: i32 = -1;

/** The first value of a global that is set before any use. With a `!` in its place, each use would be checked. */
export function unbound<T>(): T {
  return changetype<T>(0);
}
