using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Replay;

public static partial class ChannelList
{
    /// <summary>Turns the value of --channels, numbers from 1 or names, into indexes from 0.</summary>
    public static int[] Parse(string list, string[] names, string owner)
    {
        int Find(string part)
        {
            if (int.TryParse(part, out int number) && number >= 1 && number <= names.Length)
            {
                return number - 1;
            }

            int[] matches = Matches(part, names);
            return matches is [var only]
                ? only
                : throw new UsageException(
                    matches.Length > 1
                        ? $"--channels {list}: {owner} has {matches.Length} channels named '{part}'; give their numbers."
                        : $"--channels {list}: {owner} has no channel {part}; it has {names.Length}, which --list-channels shows."
                );
        }

        // A name may have a comma in it, as "V(a,b)" does.
        string[] parts = names.Contains(list) ? [list] : CommaOutsideBrackets().Split(list);
        int[] indexes = [.. parts.Select(part => Find(part.Trim()))];
        return indexes.Length <= DetectorSettings.MaxChannels && indexes.Distinct().Count() == indexes.Length
            ? indexes
            : throw new UsageException(
                $"--channels must be up to {DetectorSettings.MaxChannels} different channels, not '{list}'."
            );
    }

    // The names that fit best: exactly, in any case, or apart from what stands in brackets at the end.
    private static int[] Matches(string part, string[] names)
    {
        Predicate<string>[] fits =
        [
            name => name == part,
            name => name.Equals(part, StringComparison.OrdinalIgnoreCase),
            name => FinalBrackets().Replace(name, "").Equals(part, StringComparison.OrdinalIgnoreCase),
        ];
        return fits.Select(fit => Enumerable.Range(0, names.Length).Where(index => fit(names[index])).ToArray())
            .FirstOrDefault(found => found.Length > 0, []);
    }

    [GeneratedRegex(@",(?![^()]*\))")]
    private static partial Regex CommaOutsideBrackets();

    [GeneratedRegex(@"\s*[(\[][^()\[\]]*[)\]]$")]
    private static partial Regex FinalBrackets();
}
