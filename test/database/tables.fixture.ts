import { deploy } from '#migrate';
import { testConnections } from '../support/index.ts';

/** Deploys the first version to a scratch store. */
export function buildTables({ namespace, url }, schema) {
  return testConnections().session(url, (database) =>
    deploy({ database, namespace, schemaOf: async () => schema, publish: async () => {} }, schema),
  );
}
