import { Injectable } from '@nestjs/common';
import { rehearseLoad } from '#archive';
import { Backup, Registry } from '#registry';
import { TenantCopies } from '../copies/tenant-copies.ts';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { namespaceSql } from '../provisioning/namespace.ts';
import { BackupStore } from './backup-store.ts';
import { verificationView, type VerificationView } from './backup-views.ts';
import { VERIFY, type OfBackup } from './kinds.ts';

@Injectable()
export class BackupVerifier {
  constructor(
    private readonly registry: Registry,
    private readonly store: BackupStore,
    private readonly copies: TenantCopies,
    operations: Operations,
  ) {
    operations.handle(VERIFY, (context) => this.verify(context));
  }

  private async verify(context: OperationContext<OfBackup>): Promise<VerificationView> {
    const { tenant, signal } = context;
    const backup = await this.store.findReady(tenant.id, context.input.backupId);
    // An earlier success says nothing of an archive that fails now.
    await this.registry.entities.update(Backup, { id: backup.id }, { verifiedAt: null });
    const found = await this.copies.withSite(tenant, context, (site) =>
      this.store.open(backup, signal, async (archive) => ({
        tables: archive.manifest.tables,
        audit: await rehearseLoad(site, archive, {
          trusted: backup.trusted,
          namespaceSql: (id, namespace) => namespaceSql({ id, namespace, login: tenant.login }),
          beforeCommit: archive.finish,
        }),
      })),
    );
    const verifiedAt = new Date();
    await this.registry.entities.update(Backup, { id: backup.id }, { verifiedAt });
    return verificationView.parse({ id: backup.id, verifiedAt, ...found });
  }
}
