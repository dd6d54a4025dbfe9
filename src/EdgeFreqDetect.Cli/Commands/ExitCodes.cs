namespace EdgeFreqDetect.Cli.Commands;

internal static class ExitCodes
{
    public const int Failure = 1;
    public const int Usage = 2;
}
