import type { IToken } from 'chevrotain';
import type { Report } from '../report.ts';
import type { Document } from './parse.ts';
import { spanOf } from './tokens.ts';
import { isRoutine, type BlockNode, type MemberNode } from './tree.ts';

export type Docs = ReadonlyMap<BlockNode | MemberNode, string>;

/** A doc comment belongs to the member whose line it ends, or else to what follows it. */
export function attachDocs({ blocks, comments }: Document, report: Report): Docs {
  const docs = new Map<BlockNode | MemberNode, string>();
  const nodes = blocks.flatMap((block) => [
    block,
    ...(isRoutine(block) ? block.signature.parameters : []),
    ...block.members,
  ]);
  let next = 0;
  for (const comment of comments) {
    const text = docText(comment);
    if (text === undefined) continue;
    const { start } = spanOf(comment);
    while ((nodes[next]?.span.start ?? Infinity) < start) next++;
    const previous = nodes[next - 1];
    const trails = previous && 'kind' in previous && report.lineOf(previous.span.end) >= report.lineOf(start);
    const owner = trails ? previous : nodes[next];
    if (owner) docs.set(owner, docs.has(owner) ? `${docs.get(owner)}\n${text}` : text);
  }
  return docs;
}

function docText({ image }: IToken): string | undefined {
  if (image.startsWith('///')) return image.slice(3).replace(/^ /, '').trimEnd();
  if (!image.startsWith('/**')) return undefined;
  const lines = image.slice(3, -2).split('\n');
  return lines
    .map((line) => line.trim().replace(/^\* ?/, ''))
    .join('\n')
    .trim();
}
