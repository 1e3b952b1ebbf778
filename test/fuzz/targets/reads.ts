import assert from 'node:assert/strict';
import { planAggregate, planRead, readCursor, signCursor } from '#query';
import { expand } from '../engine/grammar.ts';
import type { Target, Verdict } from '../engine/target.ts';
import { EXPRESSIONS } from '../grammars/expression.ts';
import { encoded, QUERIES } from '../grammars/query.ts';
import { VALUES } from '../grammars/values.ts';
import { READERS } from './callers.ts';

/** As far as the SQL, for each kind of caller. */
function plan(url: string): Verdict {
  const [path = '', ...rest] = url.split('?');
  // The router refuses such a path before any of this.
  if (!isDecodable(path)) return 'refused';
  const [, route, model = '', id, relation, relatedId] = path.split('/');
  for (const reader of READERS) {
    const { statement } =
      route === 'aggregate'
        ? planAggregate(reader, model, rest.join('?'))
        : planRead(reader, { model, id, relation, relatedId }, rest.join('?'));
    assert.ok(!/\0|\bundefined\b|\[object /.test(statement.text.replaceAll(/'[^']*'/g, '')), 'The SQL has a hole');
  }
  return 'accepted';
}

function isDecodable(path: string): boolean {
  try {
    return decodeURIComponent(path) !== '';
  } catch {
    return false;
  }
}

export const expression: Target = {
  generate: (random) => expand(EXPRESSIONS, '#{condition}', random),
  run: (input) => plan(`/api/item?where=${encoded(input.toString())}`),
};

export const query: Target = {
  generate: (random) => expand(QUERIES, '#{read}', random),
  // A request's target is printable ASCII by the time that it gets here.
  run: (input) => plan(input.toString().replaceAll(/[^!-~]+/g, encoded)),
};

const KEY = Buffer.alloc(32, 2);

/** Whatever is accepted is, to the letter, a cursor that was signed. */
export const cursor: Target = {
  generate(random) {
    const after = random.some(0, 3, () => (random.oneIn(4) ? null : expand(VALUES, '#{word}', random)));
    return signCursor(KEY, 'list', { after, skip: random.size(1e6) });
  },
  run(input) {
    const text = input.toString();
    assert.equal(signCursor(KEY, 'list', readCursor(KEY, 'list', text)), text, 'A changed cursor must be refused');
    assert.throws(() => readCursor(KEY, 'other list', text), 'A cursor is good for one list');
    return 'accepted';
  },
};
