import type * as Chevrotain from 'chevrotain';

// The package's entry point loads 680 modules, a quarter of a server's start-up. It ships the same code as one file,
// which its `exports` leave out.
const bundle = new URL('../chevrotain.mjs', import.meta.resolve('chevrotain'));

export const { createToken, EmbeddedActionsParser, EOF, Lexer, NotAllInputParsedException, tokenLabel, tokenMatcher } =
  (await import(bundle.href)) as typeof Chevrotain;
