export { ExportCursor, type Digits } from './cursor.ts';
export { planExport, type ExportPlan } from './plan.ts';
