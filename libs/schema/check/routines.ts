import type { Limit } from '#problem';
import { ATTRIBUTES, PARAMETERS, ROUTINES } from '../limits.ts';
import type { Report } from '../report.ts';
import type { Routine } from '../routine.ts';
import type { Member } from '../schema.ts';
import type { AttributeNode, FieldNode, RoutineNode, Term } from '../syntax/tree.ts';
import { parseDuration } from '../text-formats.ts';
import { readAttributes, type Attributes, type Signatures } from './attributes.ts';
import { byName, checkName } from './declarations.ts';
import type { ValueScope } from './defaults.ts';
import { isRelation } from './fields.ts';
import { checkShapeMember } from './members.ts';

export interface RoutineKind {
  readonly attributes: Signatures;
  readonly defaultTimeoutMs: number;
  readonly longest: Limit;
  /** What to write in place of an attribute that is a habit from elsewhere. */
  readonly misplaced: (attribute: AttributeNode) => string | undefined;
}

/** Procedures and jobs share their names, because one module exports them all. */
export function distinctRoutines(nodes: readonly RoutineNode[], report: Report): RoutineNode[] {
  const surplus = nodes[ROUTINES.max];
  if (surplus) report.abandon(surplus.name.span, ROUTINES);
  return [...byName(nodes, report).values()];
}

export function checkRoutine(node: RoutineNode, kind: RoutineKind, scope: ValueScope): [Routine, Attributes] {
  const { report, docs } = scope;
  const attributes = readAttributes(
    attributesOf(node, kind, report),
    kind.attributes,
    `a ${node.keyword.text}`,
    report,
  );
  const { start } = node.name.span;
  const routine: Routine = {
    name: node.name.text,
    doc: docs.get(node),
    line: report.lineOf(start),
    column: start - report.source.lastIndexOf('\n', start),
    parameters: checkParameters(node, scope),
    timeoutMs: readTimeout(attributes.get('@@timeout')?.args.duration, kind.longest, report) ?? kind.defaultTimeoutMs,
  };
  return [routine, attributes];
}

function attributesOf(
  { keyword, name, members }: RoutineNode,
  { misplaced }: RoutineKind,
  report: Report,
): AttributeNode[] {
  if (members.length > ATTRIBUTES.max) report.abandon(name.span, ATTRIBUTES);
  const stray = members.find(({ kind }) => kind !== 'attribute');
  if (stray) {
    const example = keyword.text === 'job' ? '@@cron("0 3 * * *")' : '@@allow(auth() != null)';
    const advice = 'Its arguments go in parentheses after its name, and its code in the functions file.';
    report.error(stray.name.span, 'syntax', `A ${keyword.text} holds only attributes, such as ${example}. ${advice}`);
  }
  return members.filter((member): member is AttributeNode => {
    if (member.kind !== 'attribute') return false;
    const advice = misplaced(member);
    if (advice) report.error(member.span, 'invalid_attribute', advice);
    return !advice;
  });
}

function checkParameters({ name, signature }: RoutineNode, scope: ValueScope): Map<string, Member> {
  const { report } = scope;
  if (signature.parameters.length > PARAMETERS.max) report.abandon(name.span, PARAMETERS);
  const parameters = new Map<string, Member>();
  for (const node of signature.parameters) {
    const { text, span } = node.name;
    checkName(node.name, report);
    if (node.attributes.length > ATTRIBUTES.max) report.abandon(span, ATTRIBUTES);
    if (parameters.has(text)) report.error(span, 'duplicate', `${name.text} already has "${text}".`);
    const member = checkParameter(node, scope);
    if (member) parameters.set(text, member);
  }
  return parameters;
}

function checkParameter(node: FieldNode, scope: ValueScope): Member | undefined {
  if (!node.type || !isRelation(node, scope)) return checkShapeMember(node, 'an argument', scope);
  const message = `An argument cannot be a whole ${node.type.name.text}. Take its id, or declare a type block.`;
  return scope.report.error(node.type.span, 'invalid_field', message);
}

function readTimeout(term: Term | undefined, longest: Limit, report: Report): number | undefined {
  if (!term) return undefined;
  const duration = term.kind === 'string' ? parseDuration(term.text) : undefined;
  if (!duration) return report.error(term.span, 'invalid_argument', 'Expected a time such as "500ms", "30s" or "2m".');
  return duration > longest.max ? report.exceeded(term.span, longest) : duration;
}
