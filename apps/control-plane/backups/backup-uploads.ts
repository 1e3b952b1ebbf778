import { PassThrough } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { v7 as timeOrderedId } from 'uuid';
import { readArchive, recoverKey, vetManifest, type Header } from '#archive';
import { Host } from '#host';
import type { Upload } from '#http';
import { Problem, type Limit } from '#problem';
import { Registry, type Backup, type Tenant } from '#registry';
import type { Tier } from '#tiers';
import { Tiers } from '../tiers/tiers.ts';
import { BackupStore } from './backup-store.ts';
import { contentsOf } from './backup-views.ts';
import { BACKUP_UNPACKED, BACKUP_UPLOAD } from './limits.ts';

export interface Uploading {
  readonly tenant: Tenant;
  readonly upload: Upload;
  readonly label: string | null;
  readonly key: string | undefined;
  readonly isOperator: boolean;
}

@Injectable()
export class BackupUploads {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly store: BackupStore,
    private readonly tiers: Tiers,
  ) {}

  /** The archive is checked as it arrives, and its object appears only once all of it has passed. */
  async receive(uploading: Uploading): Promise<Backup> {
    const { tenant, label } = uploading;
    const id = timeOrderedId();
    await this.registry.transaction(async (session) => {
      await this.store.requireRoom(session, tenant);
      await this.store.begin(session, tenant.id, { id, kind: 'uploaded', label, operationId: null });
    });
    try {
      await this.keep(await this.store.find(tenant.id, id), uploading);
    } catch (error) {
      await this.store.discard([id]);
      throw error;
    }
    return this.store.find(tenant.id, id);
  }

  private async keep({ id, object }: Backup, uploading: Uploading): Promise<void> {
    const { vault, storage } = this.host;
    const tier = await this.tiers.of(uploading.tenant);
    const kept = new PassThrough();
    const storing = storage.put(object, kept);
    // Its failure is heard of at the next write, or at the end.
    storing.catch((error: Error) => kept.destroy(error));
    kept.on('error', () => undefined);
    try {
      const chunks = copiedTo(kept, uploading.upload.chunks(withinTier(BACKUP_UPLOAD, tier)));
      const opening = {
        vault,
        keyFor: (header: Header) => this.keyFor(header, uploading),
        limit: withinTier(BACKUP_UNPACKED, tier),
      };
      const { key, manifest, signed } = await readArchive(chunks, opening, async (archive) => ({
        ...archive,
        ...(await archive.finish()),
      }));
      await vetManifest(manifest, vault, signed);
      kept.end();
      await this.store.complete(id, key, signed, contentsOf(manifest, await storing));
    } finally {
      kept.destroy();
      await storing.catch(() => undefined);
    }
  }

  /** The key that the installation works out is for the tenant that the backup is of. A stolen file gives nothing. */
  private keyFor(header: Header, { key, tenant, isOperator }: Uploading): string {
    const found =
      key ?? (isOperator || header.tenantId === tenant.id ? recoverKey(this.host.vault, header) : undefined);
    if (found) return found;
    const detail = 'The archive is of another tenant or installation. Send its key in the header Backup-Key.';
    throw new Problem('invalid_archive', detail);
  }
}

/** Rows as text can take twice the room that they do in a table. */
function withinTier(limit: Limit, { limits: { storageBytes, fileBytes } }: Tier): Limit {
  return { ...limit, max: Math.min(limit.max, 2 * (storageBytes ?? Infinity) + (fileBytes ?? Infinity)) };
}

async function* copiedTo(sink: PassThrough, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    await new Promise<void>((resolve, reject) => {
      const fail = (): void => reject(sink.errored ?? new Error('The storage stopped taking the archive'));
      sink.once('close', fail).write(chunk, (error) => {
        sink.off('close', fail);
        if (error) fail();
        else resolve();
      });
    });
    yield chunk;
  }
}
