import { testConnections } from './database.ts';
import type { TenantOptions, TestTenant } from './tenant.ts';
import { Terrace, type Addresses, type TestAccount } from './terrace.ts';

const NONE: Addresses = { controlUrl: '', runtimeUrl: '', operatorToken: '', databaseUrl: undefined, dataDir: '' };
const published = process.env.TERRACE_TEST_SHARED;

/** The `terrace up` that every test under test/api shares. */
export const shared = new Terrace(published ? (JSON.parse(published) as Addresses) : NONE);
export const { operator } = shared;

export function createTenant(options?: TenantOptions): Promise<TestTenant> {
  return shared.createTenant(options);
}

export function signUp(): Promise<TestAccount> {
  return shared.signUp();
}

/** SQL in its registry, behind its back. */
export function inRegistry<Row>(text: string, values?: readonly unknown[]): Promise<Row[]> {
  return testConnections()
    .database(shared.databaseUrl ?? '')
    .query({ text, values });
}
