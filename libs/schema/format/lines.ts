import type { IToken } from 'chevrotain';
import type { Span } from '../expression.ts';
import type { Report } from '../report.ts';
import type { Document } from '../syntax/parse.ts';
import { Comment, spanOf } from '../syntax/tokens.ts';
import { isRoutine, type BlockNode, type MemberNode } from '../syntax/tree.ts';
import { Spacing } from './spacing.ts';

export interface Line {
  readonly indent: number;
  readonly blankBefore: boolean;
  /** Lines of one kind are aligned with their neighbours; comments and continuations do not separate them. */
  readonly kind: MemberNode['kind'] | 'brace' | 'comment' | 'continuation';
  readonly cells: string[];
  /** Comments that end the line. They widen no column. */
  remark: string;
}

/**
 * Lays the tokens out in lines. It works on tokens and not on the tree, so nothing that was written can be lost: each
 * member starts a line, and within a member the author's line breaks and comments stay where they were.
 */
export function layOut({ blocks, tokens, comments }: Document, report: Report): Line[] {
  const writer = new LineWriter(
    [...tokens, ...comments].sort((a, b) => a.startOffset - b.startOffset),
    report,
  );
  for (const block of blocks) writer.block(block);
  writer.commentsBefore(Infinity, 0);
  return writer.lines;
}

class LineWriter {
  readonly lines: Line[] = [];
  private next = 0;
  private lastLine = 0;
  private blank: 'always' | 'never' | 'as written' = 'never';

  constructor(
    private readonly tokens: readonly IToken[],
    private readonly report: Report,
  ) {}

  block(block: BlockNode): void {
    const { span } = block;
    this.commentsBefore(span.start, 0);
    if (isRoutine(block)) this.run({ start: span.start, end: block.signature.end }, 'brace', 0);
    else this.words(2, true);
    if ((this.peek()?.startOffset ?? Infinity) < span.end) this.body(block);
    this.blank = 'always';
  }

  /** The keyword, the name or the brace of a header, which only a comment keeps from sharing a line. */
  private words(count: number, startsBlock: boolean): void {
    for (let word = 0; word < count; word++) {
      const isFirst = startsBlock && word === 0;
      const interrupted = !isFirst && this.skipComments();
      const token = this.take();
      if (isFirst || interrupted) this.open(token, 'brace', 0);
      this.write(token, true);
    }
  }

  private body({ span, members }: BlockNode): void {
    this.words(1, false);
    this.blank = 'never';
    for (const member of members) {
      this.commentsBefore(member.span.start, 1);
      this.run(member.span, member.kind, 1, columnStarts(member));
    }
    this.commentsBefore(span.end, 1);
    const brace = this.take();
    this.blank = 'never';
    this.open(brace, 'brace', 0);
    this.write(brace, false);
  }

  commentsBefore(offset: number, indent: number): void {
    while (this.peek()?.tokenType === Comment && (this.peek()?.startOffset ?? 0) < offset) {
      const comment = this.take();
      if (this.startsLine(comment)) this.open(comment, 'comment', indent);
      this.write(comment, true);
    }
  }

  private skipComments(): boolean {
    const from = this.next;
    this.commentsBefore(Infinity, 0);
    return this.next > from;
  }

  /** A member, or the signature of a routine. */
  private run(span: Span, kind: Line['kind'], indent: number, columns: readonly (number | undefined)[] = []): void {
    const spacing = new Spacing();
    /** For each open bracket, the indent of the line that opened it. */
    const brackets: number[] = [];
    while ((this.peek()?.startOffset ?? Infinity) < span.end) {
      const token = this.take();
      const spaced = token.tokenType === Comment || spacing.before(token);
      const closed = /^[)\]}]$/.test(token.image) ? brackets.pop() : undefined;
      if (token.startOffset === span.start) this.open(token, kind, indent);
      else if (this.startsLine(token)) this.open(token, 'continuation', closed ?? (brackets.at(-1) ?? indent) + 1);
      else if (token.tokenType !== Comment) this.resume(columns.includes(token.startOffset) || token.image === '=');
      this.write(token, spaced);
      if (/^[([{]$/.test(token.image)) brackets.push(this.lines.at(-1)?.indent ?? indent);
    }
  }

  /** Goes on in the current line, in which the comments so far turn out not to be its end. */
  private resume(startsColumn: boolean): void {
    const line = this.lines.at(-1);
    if (!line) return;
    line.cells.push((line.cells.pop() ?? '') + line.remark);
    line.remark = '';
    if (startsColumn && line.kind !== 'continuation') line.cells.push('');
  }

  private peek(): IToken | undefined {
    return this.tokens[this.next];
  }

  private take(): IToken {
    const token = this.tokens[this.next++];
    if (!token) throw new Error('A parsed block ran out of tokens');
    return token;
  }

  private startsLine(token: IToken): boolean {
    return this.report.lineOf(token.startOffset) > this.lastLine;
  }

  private open(token: IToken, kind: Line['kind'], indent: number): void {
    const written = kind !== 'continuation' && this.report.lineOf(token.startOffset) > this.lastLine + 1;
    const blankBefore = this.blank === 'always' || (this.blank === 'as written' && written);
    this.lines.push({ indent, blankBefore, kind, cells: [''], remark: '' });
    this.blank = 'as written';
  }

  private write(token: IToken, spaced: boolean): void {
    const line = this.lines.at(-1);
    if (!line) throw new Error('A token was written before any line');
    const cell = line.cells.pop() ?? '';
    if (token.tokenType === Comment && cell) {
      line.cells.push(cell);
      line.remark += ` ${token.image.trimEnd()}`;
    } else line.cells.push(cell + (spaced && cell ? ' ' : '') + token.image.trimEnd());
    this.lastLine = this.report.lineOf(spanOf(token).end - 1);
  }
}

function columnStarts(member: MemberNode): (number | undefined)[] {
  return member.kind === 'field' ? [member.type?.span.start, member.attributes[0]?.span.start] : [];
}
