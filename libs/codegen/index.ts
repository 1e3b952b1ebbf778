export { openApiBody, openApiHead, openApiTags } from './openapi/document.ts';
export * from './openapi/operation.ts';
export { outlineOf } from './outline/outline.ts';
export * from './outline/shapes.ts';
export { modelTools } from './tools/model-tools.ts';
export { procedureTool } from './tools/procedure-tool.ts';
export { inputSchemaOf, type Tool } from './tools/tool.ts';
export { jsonSchemaDocument } from './json-schema/document.ts';
export { clientModule, functionsModule, zodModule, type Templates } from './typescript/modules.ts';
