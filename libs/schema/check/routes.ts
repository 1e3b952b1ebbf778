import type { Report } from '../report.ts';
import { readName } from './arguments.ts';
import type { ModelDraft } from './draft.ts';

export interface Address {
  readonly route: string;
  readonly permission: string;
}

const SEGMENT = /^[A-Za-z\d][\w-]{0,199}$/;

function kebabCase(name: string): string {
  return name
    .replaceAll(/([\p{Ll}\d])(\p{Lu})/gu, '$1-$2')
    .replaceAll(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1-$2')
    .replaceAll(/(?<=[^_])_+(?=[^_])/g, '-')
    .toLowerCase();
}

/** Each model's path segment and permission stem. */
export function assignAddresses(models: readonly ModelDraft[], report: Report): Map<ModelDraft, Address> {
  const stemOwners = new Map<string, string>();
  for (const { name } of models) {
    const stem = kebabCase(name);
    if (!stemOwners.has(stem) || stem === name) stemOwners.set(stem, name);
  }
  const routeOwners = new Map<string, string>();
  const addresses = new Map<ModelDraft, Address>();
  for (const model of models) {
    const { name, attributes, declaration } = model;
    const stem = kebabCase(name);
    const rival = stemOwners.get(stem);
    const permission = rival === name ? stem : name;
    const custom = readName(attributes.get('@@route')?.args.name, report);
    const { text: route, span } = custom ?? { text: permission, span: declaration.block.name.span };
    if (custom && !SEGMENT.test(route)) {
      report.error(span, 'invalid_name', 'A route is one path segment of letters, digits, "-" and "_".');
    } else if (routeOwners.has(route)) {
      report.error(span, 'duplicate', `/api/${route} is already the route of ${routeOwners.get(route)}.`);
    } else if (!custom && rival !== name) {
      report.warn(span, 'substituted', `"${stem}" stands for ${rival}, so ${name} is served at /api/${route}.`);
    }
    routeOwners.set(route, name);
    addresses.set(model, { route, permission });
  }
  return addresses;
}
