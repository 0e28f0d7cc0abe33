/** The field constructors. Each gives an optional field; `required` and `withFallback` take the `undefined` away. */
export { required, withFallback, unhashed, refine, type OptionalField } from './field.ts';
export { text, oneLine, flag, integer, choice, duration, parseDuration, mode } from './scalars.ts';
export { list, map } from './collections.ts';
export { absolutePath } from './names.ts';
export { shellText } from './shell.ts';
export { inlineContent, localFile, localTemplate, textBlob } from './blobs.ts';
