import { READ_OPTIONS } from '../../../schemas/request-options.js';

/** These would bury a routine's own options, so they wait behind "More options". */
const SELDOM_NEEDED = [
  ...[...READ_OPTIONS.keys()].filter((name) => name !== 'columns'),
  ...['axis', 'keepdims', 'precision', 'reply_fmt', 'reply_delimiter', 'reply_layout', 'timeout_ms'],
];
/** A routine may have an option of its own by one of those names. One that is filled in is never out of sight. */
const SELDOM = `tr:is(${SELDOM_NEEDED.map((name) => `[data-param-name="${name}"]`)})`;
const EMPTY = ':has(input[value=""], option[value=""]:checked)';

export const STYLE = `
.opblock:not(:has(.more-options input:checked)) ${SELDOM}${EMPTY},
.opblock:has(.body-param-content-type option[value="application/json"]:checked):not(:has(.more-options input:checked))
  tr:is([data-param-name="columns"], :has(em))${EMPTY},
.opblock:not(:has(${SELDOM})) .more-options { display: none }
.more-options { display: block; padding: 0 20px; cursor: pointer }

/* The numbers come first, and then the options. */
.swagger-ui .opblock-section:has(> .opblock-section-request-body) { display: flex; flex-direction: column }
.swagger-ui .opblock-section-request-body { order: -1 }
.swagger-ui .opblock-section-request-body .tab,
.swagger-ui .parameter__in, .swagger-ui .parameter__empty_value_toggle, .swagger-ui .response-col_links,
.swagger-ui .response-controls, .swagger-ui .responses-table .tab, .swagger-ui .try-out__btn.cancel,
.swagger-ui .info hgroup > a.link, .swagger-ui .info__license, .swagger-ui .prop-format, .swagger-ui .request-url { display: none }
.swagger-ui textarea { min-height: 0; field-sizing: content; max-height: 32em; font-size: 14px }
.opblock-section-request-body:has(option[value="multipart/form-data"]:not(:checked)) .opblock-title::after {
  content: "To upload files, change the type to multipart/form-data"; margin-left: 2em;
  position: static; font: italic 13px sans-serif; color: #3b4151 }

/* The reply comes before the curl line that would repeat it. */
.swagger-ui .responses-inner > div > div:has(> .curl-command) { display: flex; flex-direction: column }
.swagger-ui .curl-command { order: 1; margin-bottom: 24px }

/* An option takes one line: its name, its field, and what it means. */
.swagger-ui table.parameters thead { display: none }
.swagger-ui table.parameters tr > td { padding: 4px 0; vertical-align: middle }
.swagger-ui table.parameters tr > td.parameters-col_name { width: 10em }
.swagger-ui .parameters-col_description { display: flex; width: auto; margin: 0; gap: 16px; align-items: center }
.swagger-ui .parameters-col_description > :is(input, select) { flex: 0 0 200px; min-width: 0; margin: 0 }
.swagger-ui .parameters-col_description > input[type="file"] { flex-basis: 320px }
.swagger-ui .parameters-col_description > .renderedMarkdown { order: 1 }
.swagger-ui .parameters-col_description p { margin: 0 }
.swagger-ui .renderedMarkdown :is(p, li) { font-size: 14px }
.swagger-ui .parameter__type { padding: 0; font-weight: normal }
.swagger-ui .info { margin: 24px 0 }
`;
