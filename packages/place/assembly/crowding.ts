// Keeps room for the router. Where the nets ask for more wire than there is, each pack pays a rent for
// every other pack at its position, which thins the placement there and nowhere else.

import { Records, unbound, View } from '../../kernel/assembly/view';
import { Box } from './boxes';
import { height, netCount, width } from './problem';

export let wireSupply: f32 = 0;
/** What one update adds to the rent of a position whose wire demand is twice its supply, in tiles of wire. */
export let rentRaise: f32 = 0;

// By grid position.
export let rents = unbound<View<f32>>();
export let tenants = unbound<View<i32>>();
/** One wider and taller than the grid. */
export let demand = unbound<View<f32>>();

/** Moves one pack between two positions, and gives the change in rent. */
export function relocate(from: i32, to: i32): f32 {
  tenants[from] -= 1;
  const change = rents[to] * <f32>tenants[to] - rents[from] * <f32>tenants[from];
  tenants[to] += 1;
  return change;
}

/** Spreads each net's wire evenly over its box, and moves each rent towards what that demands. */
export function updateRents(boxes: Records<Box>): void {
  const stride = width + 1;
  demand.clear(stride * (height + 1));
  for (let net = 0; net < netCount; net++) {
    const least = boxes[net].least;
    const x = <i32>(<i16>least);
    const y = <i32>(<i16>(least >> 16));
    const columns = 1 - <i16>(least >> 32) - x;
    const rows = 1 - <i16>(least >> 48) - y;
    const share = (boxes[net].weight() * <f32>(columns + rows - 2)) / <f32>(columns * rows);
    // Marks at the corners, which the sums below turn into the filled box.
    const corner = y * stride + x;
    demand[corner] += share;
    demand[corner + columns] -= share;
    demand[corner + rows * stride] -= share;
    demand[corner + rows * stride + columns] += share;
  }
  for (let y = 0; y < height; y++) {
    let row: f32 = 0;
    for (let x = 0; x < width; x++) {
      row += demand[y * stride + x];
      const here = row + (y > 0 ? demand[(y - 1) * stride + x] : 0);
      demand[y * stride + x] = here;
      const rent = rents[y * width + x] + rentRaise * (here / wireSupply - 1);
      rents[y * width + x] = rent > 0 ? rent : 0;
    }
  }
}
