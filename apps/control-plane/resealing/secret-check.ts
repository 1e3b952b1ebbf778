import { IsNull } from 'typeorm';
import { ConfigError } from '#config';
import { Installation, type RegistrySession } from '#registry';
import type { Vault } from '#secrets';

// The installation keeps one sealed value that says nothing. It is the first to be sealed and the last to be resealed,
// so a process that can open it can open every other.

const CONTEXT = 'installation';

/** A process with the wrong secret would seal new values that no other can open, so it does not start. */
export async function checkSecret(vault: Vault, registry: RegistrySession): Promise<void> {
  await registry.entities.update(Installation, { secretCheck: IsNull() }, { secretCheck: vault.seal('', CONTEXT) });
  const check = await readCheck(registry);
  try {
    vault.open(check, CONTEXT);
  } catch {
    const advice = 'While it is being changed, the former one must be in TERRACE_FALLBACK_SECRET';
    throw new ConfigError([`TERRACE_SECRET: is not the secret that this registry is sealed with. ${advice}`]);
  }
}

export async function needsFallback(vault: Vault, registry: RegistrySession): Promise<boolean> {
  return vault.reseal(await readCheck(registry), CONTEXT) !== undefined;
}

export async function resealCheck(vault: Vault, registry: RegistrySession): Promise<void> {
  await registry.query({
    text: 'UPDATE terrace.installation SET secret_check = $1',
    values: [vault.seal('', CONTEXT)],
  });
}

async function readCheck({ entities }: RegistrySession): Promise<string> {
  return (await entities.findOneByOrFail(Installation, {})).secretCheck ?? '';
}
