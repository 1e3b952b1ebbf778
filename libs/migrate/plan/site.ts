import { qualify } from '#sql';
import type { Column, Table } from '../layout/layout.ts';
import { artifactId, keptName, stagedName } from '../layout/names.ts';
import { columnChange, isBuilt, type Alteration, type TableChange } from './changes.ts';

/**
 * Where and how a plan is carried out. New columns, indexes and checks are built either online, before the switch and
 * under staged names, or inside the switch, once the renames are done. These functions give the names of that moment.
 */
export interface Site {
  readonly namespace: string;
  /** The version being made. */
  readonly version: number;
  readonly online: boolean;
}

export function tableAt({ namespace, online }: Site, { before, after }: Alteration): string {
  return qualify(namespace, online ? before.name : after.name);
}

/** Leads from a field of the new schema to its column. */
export function columnsAt({ online }: Site, table: TableChange): (field: string) => string {
  return (field) => {
    const column = columnChange(table, field);
    if (!online) return column.after.name;
    return column.before && !isBuilt(column) ? column.before.name : stagedName('column', field);
  };
}

/** The column that a new one replaces. */
export function formerAt(site: Site, table: Table, column: Column): string {
  return site.online ? column.name : keptName(artifactAt(site, table, column));
}

/** The name of an index or a check while it is built. */
export function nameAt({ online }: Site, kind: 'index' | 'check', name: string): string {
  return online ? stagedName(kind, name) : name;
}

export function artifactAt({ version }: Site, table: Table, column?: Column): string {
  return artifactId(version, table.key, column?.key ?? '');
}
