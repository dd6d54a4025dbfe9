namespace EdgeFreqDetect.Node.Doctor;

/// <summary>Prints the doctor's findings as they come, a line each.</summary>
public sealed class Findings(TextWriter output)
{
    public int Failures { get; private set; }

    public int Warnings { get; private set; }

    public void Ok(string subject, string finding) => Print("ok", subject, finding);

    public void Skip(string subject, string reason) => Print("-", subject, reason);

    public void Warn(string subject, string finding)
    {
        Warnings++;
        Print("WARN", subject, finding);
    }

    public void Fail(string subject, string finding)
    {
        Failures++;
        Print("FAIL", subject, finding);
    }

    /// <summary>A finding is a warning if it comes with advice.</summary>
    public void Judge(string subject, string finding, string? advice)
    {
        if (advice is null)
        {
            Ok(subject, finding);
        }
        else
        {
            Warn(subject, $"{finding}: {advice}");
        }
    }

    /// <summary>Runs a check that returns its finding, or throws one. True if it passed.</summary>
    public bool Check(string subject, Func<string> check)
    {
        try
        {
            Ok(subject, check());
            return true;
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or InvalidDataException or InputException)
        {
            Fail(subject, Advice.InOptions(failure.Message));
            return false;
        }
    }

    private void Print(string verdict, string subject, string finding)
    {
        // csharpier-ignore
        output.WriteLine(Terminal.Printable($"{verdict,-4}  {subject,-13}  {finding}"));
        output.Flush();
    }
}
