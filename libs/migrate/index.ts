export { deploy } from './apply/deploy.ts';
export {
  countDeployments,
  DEPLOYMENT_STATUSES,
  journalOf,
  listDeployments,
  readVersion,
  type Deployment,
} from './apply/journal.ts';
export { exclusively, isContention, retrying, seize } from './apply/locks.ts';
export { requireVersion, type MigrationOptions, type Outcome } from './apply/migrate.ts';
export { inSettledTurn, validatePending } from './apply/recover.ts';
export { schemaAt, type Progress, type Target } from './apply/target.ts';
export { inTurn, readHead } from './apply/turn.ts';
export { upgradeTables } from './apply/upgrade.ts';
export { hiddenIdColumnsSql, objectsIn, readCatalogue } from './inspect/catalogue.ts';
export { detectDrift, type Drift } from './inspect/drift.ts';
export type { Blocker } from './inspect/preflight.ts';
export { layoutOf } from './layout/layout-of.ts';
export { hasFiles, type Layout, type StoredColumn } from './layout/layout.ts';
export { KEPT_PREFIX, keptName } from './layout/names.ts';
export { DATA_STEP_LENGTH, PACE } from './limits.ts';
export { planDeploy, type Plan } from './plan/plan.ts';
export type { Warning } from './plan/warnings.ts';
export type { DataStep } from './steps/run-sql.ts';
export { RISKS, type Risk } from './steps/step.ts';
export { listArtifacts, type Artifact } from './undo/artifacts.ts';
export { exportArtifact } from './undo/export.ts';
export { isOlderThan, purgeArtifact, purgeOlderThan } from './undo/purge.ts';
export { bareTablesSql, completeTablesSql, physicalLayout } from './undo/rebuild.ts';
export { restoreArtifact, type Restored } from './undo/restore.ts';
export { rollback } from './undo/rollback.ts';
