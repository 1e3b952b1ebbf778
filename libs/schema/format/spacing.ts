import type { IToken } from 'chevrotain';
import { tokenMatcher } from '../syntax/chevrotain.ts';
import * as t from '../syntax/tokens.ts';

const TIGHT_BEFORE = new Set([')', ']', ',', ':', '.', '?', '^']);
const TIGHT_AFTER = new Set(['(', '[', '.', '?', '^', '!']);
const CLOSERS = new Set([')', ']', '}']);

/** Decides, token by token through one member, where a space goes. */
export class Spacing {
  private afterOperand = false;
  private tight = true;

  /** Whether a space goes before this token. Call it once for each token, in order. */
  before(token: IToken): boolean {
    const { image, tokenType } = token;
    const { afterOperand, tight } = this;
    const attaches = afterOperand && (image === '(' || image === '[' || image === '!');
    const isAttribute = tokenType === t.FieldAttribute || tokenType === t.BlockAttribute || tokenType === t.Use;
    const isName = tokenMatcher(token, t.Word) && !(tokenType === t.In && afterOperand);
    this.afterOperand =
      isName || isAttribute || tokenType === t.Numeral || tokenType === t.Quoted || CLOSERS.has(image);
    this.tight = TIGHT_AFTER.has(image) || (image === '-' && !afterOperand);
    return isAttribute || !(tight || attaches || TIGHT_BEFORE.has(image));
  }
}
