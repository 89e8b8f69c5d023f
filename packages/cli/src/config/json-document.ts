import { WeftError, type SourceLocation } from '@weft/ir';
import { readText } from '@weft/pipeline';
import {
  createScanner,
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import type { JsonPath } from './document.ts';

const MAX_CHARACTERS = 1024 * 1024;
const MAX_DEPTH = 32;

/** A JSON file, which may have comments and trailing commas, and which knows the line of each value. */
export class JsonDocument {
  readonly value: unknown;
  private readonly text: string;
  private readonly root: Node;

  constructor(readonly file: string) {
    this.text = readText(file);
    this.checkLimits();
    const errors: ParseError[] = [];
    const root = parseTree(this.text, errors, { allowTrailingComma: true });
    if (!root || errors.length > 0) {
      const [{ error, offset, length }] = errors;
      const problem = printParseErrorCode(error).replace(/(?<=.)[A-Z]/g, ' $&');
      const found =
        length > 0 ? ` at '${this.text.slice(offset, offset + Math.min(length, 30)).split('\n')[0]}'` : '';
      this.refuse(`This is not valid JSON: ${problem.toLowerCase()}${found}.`, offset);
    }
    this.checkKeys(root);
    this.root = root;
    this.value = getNodeValue(root);
  }

  /** Where the value at `path` stands or, if there is none, the nearest one that would hold it. */
  locate(path: JsonPath): SourceLocation {
    const node = findNodeAtLocation(this.root, path as (string | number)[]);
    if (!node) return this.locate(path.slice(0, -1));
    return this.at((node.parent?.type === 'property' ? node.parent : node).offset);
  }

  private at(offset: number): SourceLocation {
    return { file: this.file, line: this.text.slice(0, offset).split('\n').length };
  }

  private refuse(text: string, offset: number): never {
    throw new WeftError('Config 1-1', text, this.at(offset));
  }

  private checkLimits(): void {
    if (this.text.length > MAX_CHARACTERS) this.refuse('The config is larger than the limit of 1 MiB.', 0);
    const scanner = createScanner(this.text, true);
    const open: string[] = [];
    while (scanner.getPosition() < this.text.length) {
      scanner.scan();
      const first = this.text[scanner.getTokenOffset()];
      if (first === open.at(-1)) open.pop();
      else if ((first === '{' || first === '[') && open.push(first === '{' ? '}' : ']') > MAX_DEPTH) {
        this.refuse(`The config nests deeper than the limit of ${MAX_DEPTH}.`, scanner.getTokenOffset());
      }
    }
  }

  /** JSON lets a repeated key hide the first, which would drop a setting in silence. */
  private checkKeys({ type, children = [] }: Node): void {
    const seen = new Set<unknown>();
    for (const child of children) {
      const key: unknown = child.children?.[0]?.value;
      if (type === 'object' && seen.has(key)) this.refuse(`'${String(key)}' is given twice.`, child.offset);
      seen.add(key);
      this.checkKeys(child);
    }
  }
}
