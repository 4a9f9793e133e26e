import { isAbsolute, resolve } from 'node:path';
import { z } from 'zod';

/** The kinds of field in a file that people edit and PowerShell rewrites, and the words for what is wrong with one. */

const EXPECTED: Record<string, string> = {
  object: 'an object',
  array: 'a list',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
};
/** What `ConvertTo-Json` writes for an object that lies deeper than its `-Depth`. */
const FLATTENED = /^(@\{|System\.|\s*$)/;
const QUOTED_CHARACTERS = 100;

export const amount = z.number().min(0);

/** A relative path would name other files from another folder. */
export const path = z
  .string()
  .refine((text) => isAbsolute(text) && !text.includes('\0'), {
    error: ({ input }) => mustBe('an absolute path', input),
  })
  .overwrite((text) => resolve(text));

/** PowerShell writes what is absent as null. */
export function optional<T extends z.ZodType>(field: T): z.ZodOptional<z.ZodType<z.output<T> | undefined>> {
  return z.preprocess((value) => value ?? undefined, field.optional()).optional();
}

/** PowerShell writes a list of one as the item alone. */
export function listOf<T extends z.ZodType>(item: T): z.ZodType<z.output<T>[]> {
  const asList = (value: unknown): unknown =>
    value === undefined || value === null || Array.isArray(value) ? value : [value];
  return z.preprocess(asList, z.array(item));
}

/** One of a set of words to which a later release may add, so any text is let through. */
export function openWord<T extends string>(): z.ZodType<T> {
  return z.string() as z.ZodType<string> as z.ZodType<T>;
}

/** The checked value, or its first flaw in words, such as `groups[0].files is missing`. */
export function validate<T>(schema: z.ZodType<T>, value: unknown, name: string): { data: T } | { flaw: string } {
  const result = schema.safeParse(value, { error: describe });
  if (result.success) return result;
  const [issue] = result.error.issues;
  return { flaw: `${z.core.toDotPath(issue.path) || name} ${issue.message}` };
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  if (input === undefined) return 'is missing';
  switch (issue.code) {
    case 'invalid_type':
      return issue.expected === 'object' && typeof input === 'string' && FLATTENED.test(input)
        ? 'was flattened to text; in PowerShell, save it with ConvertTo-Json -Depth 10'
        : mustBe(EXPECTED[issue.expected] ?? issue.expected, input);
    case 'too_small':
      return mustBe(`at least ${issue.minimum}`, input);
    case 'too_big':
      return mustBe(`at most ${issue.maximum}`, input);
    case 'invalid_value':
      return mustBe(`one of ${issue.values.join(', ')}`, input);
    default:
      return undefined;
  }
}

function mustBe(expected: string, value: unknown): string {
  const found = Array.isArray(value) ? 'a list' : String(JSON.stringify(value)).slice(0, QUOTED_CHARACTERS);
  return `must be ${expected}, not ${found}`;
}
