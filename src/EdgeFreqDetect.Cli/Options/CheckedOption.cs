using System.Globalization;

namespace EdgeFreqDetect.Cli.Options;

/// <summary>Makes options whose errors say what was given and what is allowed, on one line.</summary>
internal static class CheckedOption
{
    public static Option<double?> Number(
        string name,
        string helpName,
        string description,
        string rule,
        Func<double, bool> isAllowed
    ) =>
        new(name)
        {
            HelpName = helpName,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (
                    double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    && double.IsFinite(value)
                    && isAllowed(value)
                )
                {
                    return value;
                }

                result.AddError($"{name} must be {rule}, not '{text}'.");
                return null;
            },
        };

    public static Option<string?> Text(string name, string helpName, string description) =>
        new(name)
        {
            HelpName = helpName,
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                if (result.Tokens[0].Value.Length == 0)
                {
                    result.AddError($"{name} must not be empty.");
                }

                return result.Tokens[0].Value;
            },
        };

    public static Option<string?> Choice(string name, string description, params string[] choices) =>
        new(name)
        {
            HelpName = string.Join('|', choices),
            Description = description,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                string? choice = choices.FirstOrDefault(choice =>
                    choice.Equals(text, StringComparison.OrdinalIgnoreCase)
                );
                if (choice is null)
                {
                    result.AddError($"{name} must be one of {string.Join(", ", choices)}, not '{text}'.");
                }

                return choice;
            },
        };
}
