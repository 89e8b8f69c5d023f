const given = JSON.parse(process.env.TUNE ?? '{}') as Record<string, number>;
export const P = (name: string, value: number): number => ((globalThis as unknown as {TUNE?: Record<string, number>}).TUNE ?? given)[name] ?? value;
