export { copyOut } from './copy-out.ts';
export { within, type Database, type Queryable, type Statement, type Store } from './database.ts';
export { WITHOUT_FLUSH } from './flush.ts';
export { lockName, lockNameSql } from './lock.ts';
export { qualify, quoteName, quoteText } from './quote.ts';
