import { groupBy, objectName, type PathPoints, type TimingObject } from '@weft/ir';

const MAX_NAMES = 8;

/** As the queries that would find them, for reading. A long list is cut short. */
export function objectsText(objects: readonly TimingObject[]): string {
  const queries = [...groupBy(objects, ({ kind }) => kind)].map(([kind, own]) => {
    const names = own.slice(0, MAX_NAMES).map(objectName).join(' ');
    return `[get_${kind}s {${names}${own.length > MAX_NAMES ? ` ... ${own.length} in all` : ''}}]`;
  });
  return queries.join(' ') || '{}';
}

export function pointsText(...all: (PathPoints | undefined)[]): string {
  const texts = all.flatMap((points) =>
    points ? `${objectsText(points.objects)}${points.edge ? ` (${points.edge})` : ''}` : [],
  );
  return texts.join(' -> ') || '*';
}
