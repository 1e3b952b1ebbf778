import { declare } from './check/declarations.ts';
import { withDocument } from './compile.ts';
import type { Range } from './positions.ts';
import { attachDocs } from './syntax/docs.ts';
import { isRoutine, type BlockNode } from './syntax/tree.ts';

/** Where things are declared. A `Schema` does not carry this, since runtimes keep thousands and have no use for it. */
export interface Places {
  /** Models, enums and `type` blocks. */
  readonly types: ReadonlyMap<string, Range>;
  /** As `Post.title`. A field that comes from a mixin is in the mixin. */
  readonly fields: ReadonlyMap<string, Range>;
  readonly roles: ReadonlyMap<string, Range>;
  readonly routines: ReadonlyMap<string, Range>;
}

/** For a source that has passed its check. */
export function placesIn(source: string): Places {
  const { result } = withDocument(source, (document, report) => {
    const { types, roles } = declare(document.blocks, attachDocs(document, report), report);
    const byName = (blocks: readonly BlockNode[]): Map<string, Range> =>
      new Map(blocks.map(({ name, span }) => [name.text, report.lines.rangeOf(span)]));
    const fields = new Map<string, Range>();
    for (const [owner, declaration] of types) {
      for (const [name, { span }] of declaration.fields) fields.set(`${owner}.${name}`, report.lines.rangeOf(span));
    }
    return {
      types: byName([...types.values()].map(({ block }) => block)),
      fields,
      roles: byName(roles),
      routines: byName(document.blocks.filter(isRoutine)),
    };
  });
  if (!result) throw new Error('The places of a schema with errors were asked for');
  return result;
}
