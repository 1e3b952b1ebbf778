/**
 * For a FROM clause. The statement's transaction then commits without waiting for the disk, and a crash of PostgreSQL
 * can lose it.
 */
export const WITHOUT_FLUSH = `set_config('synchronous_commit', 'off', true)`;
