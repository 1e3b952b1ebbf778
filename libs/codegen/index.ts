export { openApiBody, openApiHead, openApiTags, type ApiOptions, type Publication } from './openapi/document.ts';
export * from './openapi/operation.ts';
export { modelTools, type ModelTool } from './tools/model-tools.ts';
export { procedureTool } from './tools/procedure-tool.ts';
export { inputSchemaOf, type Tool, type ToolRequest } from './tools/tool.ts';
