export { copyOut } from './copy-out.ts';
export type { Database, Queryable, Statement, Store } from './database.ts';
export { qualify, quoteName, quoteText } from './quote.ts';
