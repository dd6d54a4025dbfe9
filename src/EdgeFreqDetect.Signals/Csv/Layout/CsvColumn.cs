using System.Text.RegularExpressions;
using EdgeFreqDetect.Signals.Csv.Values;

namespace EdgeFreqDetect.Signals.Csv.Layout;

/// <summary>A column of numbers or times. What its heading does not say is empty.</summary>
internal sealed partial record CsvColumn(int Index, string Name, string Unit)
{
    /// <summary>Parts a heading into a name and a unit.</summary>
    public static CsvColumn Headed(int index, string heading)
    {
        // In SPICE's "V(in)" and "I(R1)" the brackets say where it was measured. "V(V)" and "I(mA)" give a unit.
        if (Probe().Match(heading) is { Success: true } probe && !ProbeWithUnit().IsMatch(heading))
        {
            return new CsvColumn(index, heading, probe.Groups["current"].Success ? "A" : "V");
        }

        Match bracketed = Bracketed().Match(heading);
        string name = bracketed.Groups["name"].Value.Trim();
        string unit = bracketed.Groups["unit"].Value.Trim();
        bool isPhase = unit is "A" or "a" && new ChannelInfo(name).Kind == ChannelKind.Voltage;
        return bracketed.Success && Units.IsUnit(unit) && !isPhase
            ? new CsvColumn(index, name, unit)
            : new CsvColumn(index, heading, Suffixed().Match(heading).Groups["unit"].Value);
    }

    [GeneratedRegex(@"^(v|(?<current>i[bcdegsx]?))\([^()]+\)$", RegexOptions.IgnoreCase)]
    private static partial Regex Probe();

    [GeneratedRegex(
        @"^([Vv]\(([kmµu]?V|[Vv]olts?)(rms|ac)?\)|[Ii].?\(([kmµu]?A|[Aa]mps?)(rms|ac)?\)|..?\(p\.?u\.?\))$"
    )]
    private static partial Regex ProbeWithUnit();

    // "U (kV)", "U [kV]", and a unit alone in brackets.
    [GeneratedRegex(@"^(?<name>.*?)[(\[](?<unit>[^()\[\]]*)[)\]]$")]
    private static partial Regex Bracketed();

    // "t/ms", "time_ms", "U in kV" and Rigol's "CH1V".
    [GeneratedRegex(
        @"(.([_/ ]|/ | in )(?<unit>[mµμun]?s|sec(onds)?|millis(econds)?|micros(econds)?|[km]?V|m?Hz|p\.?u\.?)|^CH[0-9]+(?<unit>[VA]))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Suffixed();
}
