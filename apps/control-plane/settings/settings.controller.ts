import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { unitOf, writeAudit } from '#identity';
import { Tenant } from '#registry';
import {
  editableSettings,
  parseSettings,
  patchSettings,
  rotateSigningKey,
  showSettings,
  signingKey,
  type EditableSettings,
  type SigningKey,
  type StoredSettings,
} from '#settings';
import { authorOf, Realms } from '../accounts/realms.ts';
import { Endpoint, endpoint, type Call, type TenantCall } from '../api/endpoint.ts';
import { pageOf, type Page } from '../api/paging.ts';
import { TenantChanges } from '../tenants/tenant-changes.ts';

const keyList = pageOf(signingKey);

const showRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/settings',
  summary: 'Show the settings, with defaults and without secrets',
  access: 'viewer',
  output: editableSettings,
});

const changeRoute = endpoint({
  method: 'PATCH',
  path: '/tenants/:slug/settings',
  summary: 'Change settings with a JSON merge patch; null restores a default',
  access: 'admin',
  body: z.record(z.string(), z.unknown()),
  output: editableSettings,
});

const listKeysRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/signing-keys',
  summary: "List the keys of end users' access tokens; the first one signs",
  access: 'viewer',
  output: keyList,
});

const rotateRoute = endpoint({
  method: 'POST',
  path: '/tenants/:slug/signing-keys/rotate',
  summary: 'Sign with a new key; with revoke, refuse the tokens of the old ones at once',
  access: 'admin',
  body: z.object({ revoke: z.boolean().default(false) }),
  output: keyList,
});

@Controller()
export class SettingsController {
  constructor(
    private readonly host: Host,
    private readonly realms: Realms,
    private readonly changes: TenantChanges,
  ) {}

  @Endpoint(showRoute)
  show(call: Call<typeof showRoute>): EditableSettings {
    return showSettings({ ...call.tenant.settings });
  }

  @Endpoint(changeRoute)
  async change(call: Call<typeof changeRoute>): Promise<EditableSettings> {
    const patch = (stored: StoredSettings): StoredSettings =>
      patchSettings(this.host.vault, call.tenant.id, stored, call.body);
    return showSettings(await this.apply(call, 'update', patch, showSettings));
  }

  @Endpoint(listKeysRoute)
  listKeys(call: Call<typeof listKeysRoute>): Page<SigningKey> {
    return keysOf({ ...call.tenant.settings });
  }

  @Endpoint(rotateRoute)
  async rotate(call: Call<typeof rotateRoute>): Promise<Page<SigningKey>> {
    const rotate = (stored: StoredSettings): StoredSettings => rotateSigningKey(stored, call.body.revoke);
    return keysOf(
      await this.apply(call, 'rotate_signing_key', rotate, (stored) => ({ signingKeys: keysOf(stored).items })),
    );
  }

  /**
   * The tenant's log is in another database than its settings, so the two cannot commit together. The entry goes first:
   * a crash can leave an entry for a change that failed, but never a change without an entry.
   */
  private apply(
    call: TenantCall,
    action: string,
    change: (stored: StoredSettings) => StoredSettings,
    show: (stored: StoredSettings) => object,
  ): Promise<StoredSettings> {
    const { id } = call.tenant;
    return this.changes.apply(id, async ({ entities }, { settings }) => {
      const before = { ...settings };
      const after = change(before);
      await entities.update(Tenant, { id }, { settings: after });
      const sides = { before: JSON.stringify(show(before)), after: JSON.stringify(show(after)) };
      const entry = { model: 'terrace.settings', recordId: id, action, ...sides };
      await writeAudit(unitOf(this.realms.of(call.tenant)), authorOf(call), entry);
      return after;
    });
  }
}

function keysOf(stored: StoredSettings): Page<SigningKey> {
  return { items: parseSettings(stored).signingKeys, nextCursor: null };
}
