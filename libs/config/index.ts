export { ConfigError, loadConfig, localUrl, readVariables, type Config, type Environment } from './config.ts';
export { variables, type Variables } from './variables.ts';
