import { FILE_FIELDS, FILE_SIZE, FILE_TYPES } from '../limits.ts';
import type { Report } from '../report.ts';
import type { FileRules } from '../schema.ts';
import type { FieldNode, Term } from '../syntax/tree.ts';
import { itemsOf, readText } from './arguments.ts';
import type { Attributes } from './attributes.ts';
import type { Source } from './declarations.ts';
import type { ModelDraft } from './draft.ts';

const DEFAULT_SIZE = 50_000_000;
const UNITS = new Map([
  ['B', 1],
  ['KB', 1000],
  ['MB', 1000 ** 2],
  ['GB', 1000 ** 3],
  ['KIB', 1024],
  ['MIB', 1024 ** 2],
  ['GIB', 1024 ** 3],
]);
const MEDIA_TYPE = /^(application|audio|font|image|model|text|video)\/(\*|[a-z0-9][a-z0-9.+-]{0,99})$/;

/** Names in common use that no content is ever found to have, and what such content is found to be. */
const FOUND_AS = new Map([
  ['image/jpg', 'image/jpeg'],
  ['audio/mp3', 'audio/mpeg'],
  ['text/xml', 'application/xml'],
  ['text/markdown', 'text/plain'],
  ['text/tab-separated-values', 'text/csv'],
]);

/** Many Prisma schemas have a model of this name, and it takes the built-in type's place. */
function isFileNode({ type }: FieldNode, { types }: Source): boolean {
  return type?.name.text === 'File' && !types.has('File');
}

/** Undefined for a field of any other type. */
export function readFileRules(node: FieldNode, attributes: Attributes, source: Source): FileRules | undefined {
  const { report } = source;
  const given = attributes.get('@file');
  if (!isFileNode(node, source)) {
    const hidden = source.types.has('File')
      ? ' This schema declares a File of its own, which hides the built-in type.'
      : '';
    return given && report.error(given.span, 'type_mismatch', `@file applies to a File.${hidden}`);
  }
  // Neither would pass the check that whoever attaches a file may read it.
  for (const { name, span, args } of attributes.all('@default', '@backfill')) {
    if (args.value?.kind === 'list' && args.value.items.length === 0) continue;
    report.error(span, 'invalid_attribute', `A File cannot have a ${name}: only a write attaches one.`);
  }
  return {
    maxSize: readSize(given?.args.maxSize, report) ?? DEFAULT_SIZE,
    types: readTypes(given?.args.types, report),
  };
}

/** Whether a file may be read is asked of every File field, so their number bounds a statement's size. */
export function countFileFields(models: Iterable<ModelDraft>, report: Report): void {
  const nodes = [...models].flatMap(({ fields, declaration }) =>
    [...fields.values()].flatMap((field) =>
      field.kind === 'scalar' && field.file ? [declaration.fields.get(field.name)] : [],
    ),
  );
  const excess = nodes[FILE_FIELDS.max];
  if (excess) report.exceeded(excess.span, FILE_FIELDS);
}

function readSize(term: Term | undefined, report: Report): number | undefined {
  if (!term) return undefined;
  const text = term.kind === 'number' || term.kind === 'string' ? term.text : '';
  const [, digits, unit] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/i.exec(text) ?? [];
  const size = Math.round(Number(digits) * (UNITS.get(unit?.toUpperCase() || 'B') ?? Number.NaN));
  if (size > FILE_SIZE.max) return report.exceeded(term.span, FILE_SIZE);
  if (size >= 1) return size;
  return report.error(term.span, 'invalid_argument', 'Expected a size such as "500KB", "5MB" or "2GiB".');
}

function readTypes(term: Term | undefined, report: Report): string[] | undefined {
  if (!term) return undefined;
  const items = itemsOf(term);
  if (items.length > FILE_TYPES.max) return report.exceeded(term.span, FILE_TYPES);
  if (items.length === 0) return report.error(term.span, 'invalid_argument', 'No file can pass: list a type.');
  return items.flatMap((item) => {
    const type = readText(item, report)?.toLowerCase();
    if (type === undefined) return [];
    const found = FOUND_AS.get(type);
    if (!found && MEDIA_TYPE.test(type)) return type;
    const message = found
      ? `A file's type is told from its content, and such content is ${found}. Write that.`
      : 'Expected a media type such as "application/pdf" or "image/*".';
    return report.error(item.span, 'invalid_argument', message) ?? [];
  });
}
