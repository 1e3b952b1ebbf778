import type { Report } from '../report.ts';
import type { Role } from '../schema.ts';
import type { BlockNode, Name, Term } from '../syntax/tree.ts';
import { readNames } from './arguments.ts';
import { findCycles } from './cycles.ts';
import type { Source } from './declarations.ts';

const SETTINGS = ['inherits', 'permissions'];
const ROLE_NAME = /^[\p{L}\d][\p{L}\d_.:-]{0,63}$/u;
const PERMISSION = /^(?:\*|(?:\*|[\p{ID_Continue}-]+)\.(?:\*|[\p{ID_Continue}-]+))$/u;

/** `stems` are the models' permission stems. */
export function checkRoles({ roles: blocks, report, docs }: Source, stems: ReadonlySet<string>): Map<string, Role> {
  const names = new Set(blocks.map(({ name }) => name.text));
  const roles = new Map<string, Role>();
  for (const block of blocks) {
    const { text: name, span } = block.name;
    if (roles.has(name)) report.error(span, 'duplicate', `There is already a role named ${name}.`);
    if (!ROLE_NAME.test(name)) {
      report.error(span, 'invalid_name', `A role's name is up to 64 letters, digits and "_", "-", "." or ":".`);
    }
    const settings = readSettings(block, report);
    const inherits = readNames(settings.get('inherits'), report) ?? [];
    for (const parent of inherits.filter(({ text }) => !names.has(text))) {
      report.error(
        parent.span,
        'unknown_name',
        `There is no role ${parent.text}.${report.suggest(parent.text, names)}`,
      );
    }
    const permissions = readNames(settings.get('permissions'), report) ?? [];
    for (const permission of permissions) checkPermission(permission, stems, report);
    roles.set(name, {
      name,
      doc: docs.get(block),
      inherits: inherits.map(({ text }) => text),
      permissions: permissions.map(({ text }) => text),
    });
  }
  const circular = findCycles(names, (name) => roles.get(name)?.inherits ?? []);
  for (const { name } of blocks.filter((block) => circular.has(block.name.text))) {
    report.error(name.span, 'cycle', `What ${name.text} inherits goes round in a circle.`);
  }
  return roles;
}

/** A permission need not belong to a model, so only one that looks like a slip draws a warning. */
export function checkPermission({ text, span }: Name, stems: ReadonlySet<string>, report: Report): void {
  if (!PERMISSION.test(text)) {
    return report.error(span, 'invalid_value', 'Expected a permission such as "post.read", "post.*" or "*".');
  }
  const [stem = '', action = '*'] = text.split('.');
  if (stem === '*' || stems.has(stem)) return;
  const advice = report.suggest(stem, stems);
  if (advice) report.warn(span, 'unknown_name', `No model has the permission "${stem}.${action}".${advice}`);
}

function readSettings({ members }: BlockNode, report: Report): Map<string, Term> {
  const settings = new Map<string, Term>();
  for (const member of members) {
    const { text, span } = member.name;
    if (member.kind !== 'setting' || !SETTINGS.includes(text)) {
      const message = `A role has "inherits = [...]" and "permissions = [...]".${report.suggest(text, SETTINGS)}`;
      report.error(span, 'invalid_field', message);
    } else if (settings.has(text)) report.error(span, 'duplicate', `"${text}" is given twice.`);
    else settings.set(text, member.value);
  }
  return settings;
}
