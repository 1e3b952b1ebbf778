export { FUNCTIONS, withFunctions, type Release } from './file.ts';
export { addFunctionCommands } from './function.ts';
export { addSecretCommands } from './secret.ts';
