import { z } from 'zod';
import { jsonBody, jsonResponse, pathParameter, queryParameter, type OpenApiObject, type Section } from '#codegen';
import { fileView, labelChanges, SHOWING } from '#files';
import { jsonSchemaOf } from '../openapi/json-schema.ts';
import { beginning, begun, FIELD_NOTE, link, linkRequest } from './shapes.ts';

function page(item: z.ZodType): OpenApiObject {
  const shape = z.object({ items: z.array(item), nextCursor: z.string().nullable(), total: z.int().optional() });
  return jsonResponse('One page.', jsonSchemaOf(shape));
}

/** A function, so that a runtime whose tenants have no files never builds it. */
export function filesSection(): Section {
  const [text, flag, names] = [{ type: 'string' }, { type: 'boolean' }, { type: 'array', items: { type: 'string' } }];
  const id = pathParameter('id', { type: 'string', format: 'uuid' });
  const file = jsonResponse('The file.', jsonSchemaOf(fileView));
  const bytes = { '*/*': { schema: { type: 'string', format: 'binary' } } };
  const sent = { required: true, content: { 'application/octet-stream': bytes['*/*'] } };
  const group = page(z.object({ name: z.string(), files: z.int(), size: z.int() }));
  const signed = [
    queryParameter('expires', text, 'Part of a signed URL.'),
    queryParameter('signature', text, 'Likewise.'),
  ];
  const listing = [
    queryParameter('under', text, 'Only in this folder, at any depth.'),
    queryParameter('limit', { type: 'integer', minimum: 0 }),
    queryParameter('cursor', text),
    queryParameter('count', flag, 'Adds `total`.'),
  ];
  return {
    tag: 'File storage',
    description: 'Upload a file, then write its id to a File field. From then on the record decides who may read it.',
    operations: [
      {
        method: 'post',
        path: '/files',
        operationId: 'uploadFile',
        summary: 'Upload a file, which is the body',
        parameters: [
          queryParameter('name', text),
          queryParameter('folder', text, 'Such as `invoices/2026`.'),
          queryParameter('tags', names),
          queryParameter('field', text, FIELD_NOTE),
        ],
        requestBody: sent,
        responses: { 201: file },
      },
      {
        method: 'get',
        path: '/files',
        operationId: 'listFiles',
        summary: 'List the files that you may read, newest first',
        parameters: [
          queryParameter('folder', text, 'Only directly in this folder.'),
          queryParameter('tags', names, 'Only with all of these.'),
          queryParameter('type', text, 'Such as `image/png` or `image/*`.'),
          queryParameter('search', text, 'Part of the name, in any case.'),
          queryParameter('ids', names),
          queryParameter('attached', flag),
          ...listing,
        ],
        responses: { 200: page(fileView) },
      },
      {
        method: 'get',
        path: '/files/folders',
        operationId: 'listFileFolders',
        summary: 'List the folders at the top, or directly under one',
        parameters: listing,
        responses: { 200: group },
      },
      {
        method: 'get',
        path: '/files/tags',
        operationId: 'listFileTags',
        summary: 'List the tags in use',
        parameters: listing,
        responses: { 200: group },
      },
      {
        method: 'post',
        path: '/files/uploads',
        operationId: 'beginUpload',
        summary: 'Begin a presigned upload',
        requestBody: jsonBody(jsonSchemaOf(beginning, 'input'), { name: 'photo.jpg', size: 204_800 }),
        responses: { 201: jsonResponse('The request that sends the content.', jsonSchemaOf(begun)) },
      },
      {
        method: 'put',
        path: '/files/uploads/{id}',
        operationId: 'sendUpload',
        summary: 'Send the content of a presigned upload, if its URL leads here',
        security: [],
        parameters: [id, ...signed],
        requestBody: sent,
        responses: { 200: { description: 'It waits to be finalized.' } },
      },
      {
        method: 'post',
        path: '/files/uploads/{id}/finalize',
        operationId: 'finalizeUpload',
        summary: 'Check what was sent, and make it a file',
        parameters: [id],
        responses: { 201: file },
      },
      {
        method: 'get',
        path: '/files/{id}',
        operationId: 'getFile',
        summary: 'Describe a file',
        parameters: [id],
        responses: { 200: file },
      },
      {
        method: 'patch',
        path: '/files/{id}',
        operationId: 'updateFile',
        summary: 'Rename, move or tag a file',
        parameters: [id],
        requestBody: jsonBody(jsonSchemaOf(labelChanges, 'input'), { folder: 'invoices/2026' }),
        responses: { 200: file },
      },
      {
        method: 'delete',
        path: '/files/{id}',
        operationId: 'deleteFile',
        summary: 'Delete a file that no record holds',
        parameters: [id],
        responses: { 204: { description: 'It is deleted.' } },
      },
      {
        method: 'get',
        path: '/files/{id}/content',
        operationId: 'downloadFile',
        summary: 'Download a file, or a resized, cropped or converted image',
        parameters: [
          id,
          ...Object.entries(SHOWING).map(([name, shape]) =>
            queryParameter(name, jsonSchemaOf(shape), shape.description),
          ),
          queryParameter('download', flag, 'Has a browser save the file rather than show it.'),
          ...signed,
          { name: 'Range', in: 'header', schema: text, description: 'One range of bytes.' },
        ],
        responses: {
          200: { description: 'The content.', content: bytes },
          206: { description: 'The range.', content: bytes },
          304: { description: 'It has the ETag of `If-None-Match`.' },
        },
      },
      {
        method: 'post',
        path: '/files/{id}/links',
        operationId: 'createFileLink',
        summary: 'Make a link that works without a token until it expires',
        parameters: [id],
        requestBody: jsonBody(jsonSchemaOf(linkRequest, 'input'), { expiresIn: 600, width: 400 }),
        responses: { 201: jsonResponse('The link.', jsonSchemaOf(link)) },
      },
    ],
  };
}
