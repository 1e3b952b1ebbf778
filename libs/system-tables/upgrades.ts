/** Takes a tenant's own tables from the format before to `format`. */
export interface Upgrade {
  readonly format: number;
  /**
   * They run in one transaction while requests go on, so they must be quick, and must leave the tables fit for a runtime
   * that still takes them for the format before. `login` is the runtimes', which can read and write a new table.
   */
  readonly statements: (namespace: string, login: string) => readonly string[];
}

/** In order, from format 2 to `SYSTEM_FORMAT`. Together they must give what `createSystemTables` gives. */
export const UPGRADES: readonly Upgrade[] = [];

/** The lowest format that a runtime serves. It may be raised only to one that an earlier release upgrades to. */
export const OLDEST_FORMAT = 1;
