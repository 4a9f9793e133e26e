/** What a request from the page may hold. */
import { z } from 'zod';
import { ADDITION_KINDS } from '../../../match/types.js';
import { LIST_CATEGORIES, NAMED_RULES, SORT_KEYS, type Action, type ListRequest } from '../../api/index.js';
import { HttpError } from '../http-error.js';

/** Several screens of rows. */
const MOST_ROWS = 500;
const MOST_RULES = 100;

const id = z.int().nonnegative();
const ids = z.array(id).min(1);
const amount = z.coerce.number().nonnegative();
const digits = z.string().regex(/^\d+$/).transform(Number);

export const filter = z.object({
  category: z.enum(LIST_CATEGORIES).default('all'),
  search: z.string().optional(),
  difference: z.string().optional(),
  folder: z.string().optional(),
  pair: amount.int().optional(),
  minBytes: amount.optional(),
  minLikeness: amount.max(1).optional(),
  maxLikeness: amount.max(1).optional(),
  minSeconds: amount.optional(),
  maxSeconds: amount.optional(),
});

export const listRequest: z.ZodType<ListRequest> = filter.extend({
  sort: z.enum(SORT_KEYS).default('saving'),
  isReversed: z.stringbool().default(false),
});

export const rowsRequest = z.object({
  ids: z
    .string()
    .transform((text) => text.split(','))
    .pipe(z.array(digits).max(MOST_ROWS)),
});

export const taskRequest = z.object({ scan: digits });

export const pictureRequest = z.object({ at: amount, sound: digits.optional() });

const rule = z.union([z.enum(NAMED_RULES), z.object({ folder: z.string().min(1) })]);

export const action: z.ZodType<Action> = z.discriminatedUnion('action', [
  z.object({ action: z.enum(['keep', 'ignore', 'restore']), group: id, file: id }),
  z.object({
    action: z.literal('quarantine'),
    group: id,
    files: ids,
    isConfirmed: z.boolean().optional(),
    accept: z.array(z.enum(ADDITION_KINDS)).optional(),
  }),
  z.object({ action: z.enum(['keepToo', 'check']), group: id, files: ids }),
  z.object({ action: z.literal('moveSafe'), filter, revision: id }),
  z.object({ action: z.literal('setRules'), rules: z.array(rule).max(MOST_RULES) }),
  z.object({ action: z.literal('putBack'), files: ids.optional() }),
  z.object({ action: z.literal('purge'), revision: id }),
  z.object({ action: z.enum(['undo', 'rescan']) }),
]);

export function parse<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new HttpError(400, `That request is not understood. ${path.length > 0 ? `${path.join('.')}: ` : ''}${message}`);
}
