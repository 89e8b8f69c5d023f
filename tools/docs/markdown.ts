import { format, resolveConfig } from 'prettier';

export function escape(text: string): string {
  return text.replace(/[\\|*<>_[\]$]/g, '\\$&');
}

export const code = (text: string): string => `\`${text}\``;

export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  return [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** The text of a page, as Prettier would leave it. */
export async function page(file: URL, blocks: readonly string[]): Promise<string> {
  return format(blocks.join('\n\n'), { ...(await resolveConfig(file)), parser: 'markdown' });
}
