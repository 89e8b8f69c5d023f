/** The two parts of `OWNER/MEMBER`. The second is empty if there is no slash. */
export function splitName(name: string): [owner: string, member: string] {
  const cut = name.indexOf('/');
  return cut < 0 ? [name, ''] : [name.slice(0, cut), name.slice(cut + 1)];
}

export const ownerOf = (name: string): string => splitName(name)[0];

export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
