export { openApiBody, openApiHead, openApiTags, type ApiOptions, type Publication } from './openapi/document.ts';
export * from './openapi/operation.ts';
