/** Markup and the values that go into it, kept apart so that a value is never parsed. Lit's templates fit too. */
export interface Template {
  readonly strings: readonly string[];
  readonly values: readonly unknown[];
}

/**
 * Tags markup for `fixture`. A value becomes text, unless it is a node, a template or a list of those.
 * `name=${…}` sets an attribute, `.name` a property, `?name` a boolean attribute and `@name` a listener.
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Template {
  return { strings, values };
}
