import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { In, IsNull, Not } from 'typeorm';
import { readArchive, untilAborted, type OpenArchive } from '#archive';
import { Host } from '#host';
import { enforce, Problem } from '#problem';
import { Backup, Registry, type BackupContents, type RegistrySession, type Tenant } from '#registry';
import { enforceQuota, requireFeature } from '#tiers';
import { Tiers } from '../tiers/tiers.ts';
import { BACKUPS } from './limits.ts';

const SWEEP_BATCH = 200;

export function keyContext(backupId: string): string {
  return `backup:${backupId}`;
}

/** Backups as they are kept: a row in the registry, and an archive in the object store. */
@Injectable()
export class BackupStore {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly tiers: Tiers,
  ) {}

  /** The row comes before the object, so there is never an object that nothing will delete. */
  async begin(
    session: RegistrySession,
    tenantId: string,
    backup: Pick<Backup, 'id' | 'kind' | 'label' | 'operationId'>,
  ): Promise<void> {
    const object = `backups/${tenantId}/${backup.id}.terrace`;
    await session.entities
      .createQueryBuilder()
      .insert()
      .into(Backup)
      .values({ ...backup, tenantId, object, status: 'pending' })
      .orIgnore()
      .execute();
  }

  /** Holds until `session` ends. */
  async requireRoom(session: RegistrySession, tenant: Tenant): Promise<void> {
    const tier = await this.tiers.of(tenant, session);
    requireFeature(tier, 'backups');
    await session.query({ text: 'SELECT FROM terrace.tenants WHERE id = $1 FOR NO KEY UPDATE', values: [tenant.id] });
    const kept = await this.countKept(session, tenant.id, ['manual', 'uploaded', 'scheduled']);
    enforceQuota(tier, 'backups', kept + 1, 'Delete one first.');
    enforce(BACKUPS, kept + 1, 'Delete one first.');
  }

  countKept({ entities }: RegistrySession, tenantId: string, kinds: readonly Backup['kind'][]): Promise<number> {
    return entities.countBy(Backup, { tenantId, kind: In(kinds), status: Not('failed') });
  }

  async complete(id: string, key: string, trusted: boolean, contents: BackupContents): Promise<void> {
    const sealed = this.host.vault.seal(key, keyContext(id));
    await this.registry.entities.update(Backup, { id }, { status: 'ready', key: sealed, trusted, contents });
  }

  /** `tenantId` is null for an operation that was admitted when it began, whoever holds the backup. */
  async find(tenantId: string | null, id: string): Promise<Backup> {
    const backup = await this.registry.entities.findOneBy(Backup, { id, tenantId: tenantId ?? Not(IsNull()) });
    if (!backup) throw new Problem('not_found', `There is no backup ${id}.`);
    return backup;
  }

  async findReady(tenantId: string | null, id: string): Promise<Backup> {
    const backup = await this.find(tenantId, id);
    if (backup.status === 'ready') return backup;
    throw new Problem('invalid_state', `The backup ${id} has no archive: its status is ${backup.status}.`);
  }

  keyOf({ id, key }: Backup): string {
    return this.host.vault.open(key ?? '', keyContext(id));
  }

  async bytesOf({ id, object }: Backup): Promise<Readable> {
    const bytes = await this.host.storage.get(object);
    if (!bytes) throw new Problem('invalid_archive', `The archive of the backup ${id} is missing from the storage.`);
    return bytes;
  }

  async open<Result>(
    backup: Backup,
    signal: AbortSignal,
    use: (archive: OpenArchive) => Promise<Result>,
  ): Promise<Result> {
    const opening = { vault: this.host.vault, keyFor: () => this.keyOf(backup) };
    return readArchive(untilAborted<Buffer>(await this.bytesOf(backup), signal), opening, use);
  }

  /**
   * Gives how many are gone. One that an operation needs stays, because a restore that dies must be able to start again.
   * If the storage is away, a later sweep deletes the archives.
   */
  async discard(ids: readonly string[]): Promise<number> {
    if (ids.length === 0) return 0;
    const gone = await this.registry.query({
      text: `UPDATE terrace.backups backup SET tenant_id = NULL, key = NULL
              WHERE id = ANY ($1) AND NOT EXISTS (
                SELECT FROM terrace.operations
                 WHERE finished_at IS NULL
                   AND CASE WHEN starts_with(kind, 'backup_') THEN input ->> 'backupId' END = backup.id::text)
             RETURNING id`,
      values: [ids],
    });
    await this.sweep(ids).catch((err: unknown) =>
      this.host.logger.warn({ err }, 'an archive could not be deleted yet'),
    );
    return gone.length;
  }

  async sweep(only?: readonly string[]): Promise<void> {
    const { entities } = this.registry;
    const where = { tenantId: IsNull(), ...(only && { id: In(only) }) };
    for (const { id, object } of await entities.find(Backup, { where, take: SWEEP_BATCH })) {
      await this.host.storage.delete(object);
      await entities.delete(Backup, { id });
    }
  }
}
