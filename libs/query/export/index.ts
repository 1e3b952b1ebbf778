export { ExportCursor, type Digits, type Measures } from './cursor.ts';
export { planExport, type ExportPlan } from './plan.ts';
