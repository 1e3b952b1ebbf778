import { IsNull } from 'typeorm';
import { ConfigError } from '#config';
import { Installation, type RegistrySession } from '#registry';
import type { Vault } from '#secrets';
import type { Queryable } from '#sql';

// The installation keeps one sealed value that says nothing. It is the first to be sealed and the last to be resealed,
// so a process that can open it can open every other.

const CONTEXT = 'installation';

/** A process with the wrong secret would seal new values that no other can open, so it does not start. */
export async function checkSecret(vault: Vault, registry: RegistrySession): Promise<void> {
  await registry.entities.update(Installation, { secretCheck: IsNull() }, { secretCheck: vault.seal('', CONTEXT) });
  if ((await sealedUnder(vault, registry)) === 'another') {
    const advice = 'While it is being changed, the former one must be in TERRACE_FALLBACK_SECRET';
    throw new ConfigError([`TERRACE_SECRET: is not the secret that this registry is sealed with. ${advice}`]);
  }
}

export async function needsFallback(vault: Vault, registry: RegistrySession): Promise<boolean> {
  return (await sealedUnder(vault, registry)) !== 'secret';
}

export async function resealCheck(vault: Vault, registry: RegistrySession): Promise<void> {
  await registry.query({
    text: 'UPDATE terrace.installation SET secret_check = $1',
    values: [vault.seal('', CONTEXT)],
  });
}

/** Which secret the registry needs. Before the first start, any will do. */
export async function sealedUnder(vault: Vault, registry: Queryable): Promise<'secret' | 'fallback' | 'another'> {
  const [row] = await registry.query<{ sealed: string | null }>({
    text: 'SELECT secret_check AS sealed FROM terrace.installation',
  });
  try {
    return row?.sealed && vault.reseal(row.sealed, CONTEXT) !== undefined ? 'fallback' : 'secret';
  } catch {
    return 'another';
  }
}
