export { checkArguments } from './arguments.ts';
export { checkFunctions, routinesOf } from './check.ts';
export { Functions } from './functions.ts';
export * from './limits.ts';
export { procedureNamed } from './procedure.ts';
export type * from './run.ts';
export { sweepCache } from './state/cache.ts';
export { countCalls, listCalls, sweepLogs, type LoggedCall } from './state/logs.ts';
export { deleteSecret, listSecrets, secretName, secretPurpose, setSecret, type SecretEntry } from './state/secrets.ts';
