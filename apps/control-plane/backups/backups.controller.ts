import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { ARCHIVE_KEY } from '#archive';
import { Problem } from '#problem';
import { Backup, BACKUP_KINDS, BACKUP_STATUSES, Registry } from '#registry';
import { isOperator } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { byId, displayName } from '../api/fields.ts';
import { findPage, NEWEST_FIRST } from '../api/find-page.ts';
import { pageOf, pageQuery, type Page } from '../api/paging.ts';
import { Reply } from '../api/reply.ts';
import { Operations } from '../operations/operations.ts';
import { BackupStore } from './backup-store.ts';
import { BackupTaker } from './backup-taker.ts';
import { BackupUploads } from './backup-uploads.ts';
import { ARCHIVE_TYPE, backupView, verificationView } from './backup-views.ts';
import { VERIFY } from './kinds.ts';

const createBackup = endpoint({
  method: 'POST',
  path: '/tenants/:slug/backups',
  summary: 'Back the tenant up',
  access: 'admin',
  body: z.object({ label: displayName.optional() }),
  long: true,
  status: 201,
  output: backupView,
});

const listBackups = endpoint({
  method: 'GET',
  path: '/tenants/:slug/backups',
  summary: 'List backups, newest first',
  access: 'viewer',
  query: pageQuery.extend({ kind: z.enum(BACKUP_KINDS).optional(), status: z.enum(BACKUP_STATUSES).optional() }),
  output: pageOf(backupView),
});

const getBackup = endpoint({
  method: 'GET',
  path: '/tenants/:slug/backups/:id',
  summary: 'Show a backup',
  access: 'viewer',
  params: byId,
  output: backupView,
});

const deleteBackup = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/backups/:id',
  summary: 'Delete a backup for good',
  access: 'owner',
  params: byId,
});

const verifyBackup = endpoint({
  method: 'POST',
  path: '/tenants/:slug/backups/:id/verify',
  summary: 'Restore a backup on trial, compare every table, and undo that',
  access: 'admin',
  params: byId,
  long: true,
  output: verificationView,
});

const downloadBackup = endpoint({
  method: 'GET',
  path: '/tenants/:slug/backups/:id/download',
  summary: "Download a backup's archive, which is encrypted",
  access: 'admin',
  params: byId,
  produces: [ARCHIVE_TYPE],
});

// A POST, so that the activity log has it and a token that only reads cannot.
const revealKey = endpoint({
  method: 'POST',
  path: '/tenants/:slug/backups/:id/key',
  summary: "Show the key that opens a backup's archive",
  access: 'owner',
  params: byId,
  anyStatus: true,
  output: z.object({ key: z.string() }),
});

const uploadBackup = endpoint({
  method: 'POST',
  path: '/tenants/:slug/backups/upload',
  summary: 'Keep an archive as a backup of this tenant, with its key in the header Backup-Key',
  access: 'owner',
  query: z.object({ label: displayName.optional() }),
  consumes: ARCHIVE_TYPE,
  status: 201,
  output: backupView,
});

@Controller()
export class BackupsController {
  constructor(
    private readonly registry: Registry,
    private readonly store: BackupStore,
    private readonly taker: BackupTaker,
    private readonly uploads: BackupUploads,
    private readonly operations: Operations,
  ) {}

  @Endpoint(createBackup)
  async create(call: Call<typeof createBackup>): Promise<unknown> {
    return this.operations.answer(call, await this.taker.start(call.tenant, call.body.label ?? null, call.caller));
  }

  @Endpoint(listBackups)
  list(call: Call<typeof listBackups>): Promise<Page<Backup>> {
    const { kind, status } = call.query;
    const where = { tenantId: call.tenant.id, ...(kind && { kind }), ...(status && { status }) };
    return findPage(call, this.registry.entities.getRepository(Backup), NEWEST_FIRST, where);
  }

  @Endpoint(getBackup)
  get({ tenant, params }: Call<typeof getBackup>): Promise<Backup> {
    return this.store.find(tenant.id, params.id);
  }

  @Endpoint(deleteBackup)
  async delete({ tenant, params }: Call<typeof deleteBackup>): Promise<void> {
    const { id, status } = await this.store.find(tenant.id, params.id);
    if (status === 'pending' || (await this.store.discard([id])) === 0) {
      throw new Problem(
        'operation_in_progress',
        `The backup ${id} is being written or read. Try again when that has ended.`,
      );
    }
  }

  @Endpoint(verifyBackup)
  async verify(call: Call<typeof verifyBackup>): Promise<unknown> {
    const { tenant, caller } = call;
    const { id: backupId } = await this.store.findReady(tenant.id, call.params.id);
    return this.operations.answer(
      call,
      await this.operations.start(VERIFY, { tenantId: tenant.id, input: { backupId }, caller }),
    );
  }

  @Endpoint(downloadBackup)
  async download({ tenant, params }: Call<typeof downloadBackup>): Promise<Reply> {
    const backup = await this.store.findReady(tenant.id, params.id);
    const name = `${tenant.slug}-${backup.id}.terrace`;
    return Reply.stream(await this.store.bytesOf(backup), ARCHIVE_TYPE, {
      'content-disposition': `attachment; filename="${name}"`,
      'content-length': String(backup.contents?.bytes),
    });
  }

  @Endpoint(revealKey)
  async key({ tenant, params }: Call<typeof revealKey>): Promise<{ key: string }> {
    return { key: this.store.keyOf(await this.store.findReady(tenant.id, params.id)) };
  }

  @Endpoint(uploadBackup)
  upload({ tenant, upload, query, caller, headers }: Call<typeof uploadBackup>): Promise<Backup> {
    const key = headers['backup-key']?.toString();
    if (key !== undefined && !ARCHIVE_KEY.test(key)) {
      throw new Problem(
        'malformed_request',
        'The header Backup-Key must hold the key of a backup, which starts with tbk_.',
      );
    }
    return this.uploads.receive({ tenant, upload, key, label: query.label ?? null, isOperator: isOperator(caller) });
  }
}
