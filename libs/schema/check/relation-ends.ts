import type { Report } from '../report.ts';
import type { FieldNode } from '../syntax/tree.ts';
import { readName } from './arguments.ts';
import { readAttributes, type Arguments } from './attributes.ts';
import type { Source } from './declarations.ts';
import type { ModelDraft } from './draft.ts';
import { isRelation } from './fields.ts';
import { RELATION_FIELD } from './signatures.ts';

/** One side of a relation. */
export interface End {
  readonly model: ModelDraft;
  readonly target: ModelDraft;
  readonly node: FieldNode;
  readonly name: string;
  readonly list: boolean;
  readonly optional: boolean;
  readonly ignored: boolean;
  /** The name in `@relation("...")`. */
  readonly label?: string;
  readonly args: Arguments;
}

/** The relation fields of all models, grouped so that each group holds the one or two ends of a relation. */
export function pairEnds(models: ReadonlyMap<string, ModelDraft>, source: Source): [End, End | undefined][] {
  const groups = new Map<string, End[]>();
  for (const model of models.values()) {
    for (const node of model.declaration.fields.values()) {
      const end = isRelation(node, source) ? readEnd(model, node, models, source.report) : undefined;
      if (!end) continue;
      const key = JSON.stringify([[model.name, end.target.name].sort(), end.label]);
      const group = groups.get(key) ?? [];
      group.push(end);
      groups.set(key, group);
    }
  }
  return [...groups.values()].flatMap((ends) => pair(ends, source.report));
}

function readEnd(
  model: ModelDraft,
  node: FieldNode,
  models: ReadonlyMap<string, ModelDraft>,
  report: Report,
): End | undefined {
  if (!node.type) return undefined;
  const { list, optional } = node.type;
  const name = node.name.text;
  const attributes = readAttributes(node.attributes, RELATION_FIELD, 'a relation', report);
  const ignored = attributes.has('@ignore');
  const target = models.get(node.type.name.text);
  if (!target) {
    model.omitted.add(name);
    const message = `${node.type.name.text} is left out, and so is the relation "${name}".`;
    return ignored ? undefined : report.warn(node.name.span, 'left_out', message);
  }
  if (list && optional) report.error(node.type.span, 'invalid_field', 'A list can be empty, but not optional.');
  const args = attributes.get('@relation')?.args ?? {};
  return { model, target, node, name, list, optional, ignored, label: readName(args.name, report)?.text, args };
}

function pair(ends: readonly End[], report: Report): [End, End | undefined][] {
  const [first, second] = ends;
  if (!first) return [];
  if (ends.length <= 2 && (!second || second.model === first.target)) return [[first, second]];
  // Foreign keys that nothing points back along need no names to tell them apart.
  if (ends.every(({ args }) => args.fields)) return ends.map((end) => [end, undefined]);
  for (const { model, target, node, name } of ends) {
    const message =
      `${model.name} and ${target.name} have several relations, and "${name}" could belong to any. ` +
      'Give both ends of each the same name, as in @relation("author").';
    report.error(node.name.span, 'invalid_relation', message);
    model.damaged.add(name);
  }
  return [];
}
