export { ConfigError, loadConfig, localUrl, readVariables, type Config, type Environment } from './config.ts';
export { connectionsOutsideBudget } from './connections.ts';
export { consoleOrigins } from './console-origins.ts';
export type { S3Config } from './s3.ts';
export type { TracingConfig } from './tracing.ts';
export { variables, type Variables } from './variables.ts';
