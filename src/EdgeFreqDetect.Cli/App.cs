using EdgeFreqDetect.Cli.Commands;

namespace EdgeFreqDetect.Cli;

/// <summary>The commands, and the one place where a failure becomes a message and an exit code.</summary>
internal static class App
{
    public static int Run(string[] args, Terminal terminal, TimeProvider time)
    {
        var root = new RootCommand("Reports small deviations of power-grid frequency within a few cycles.")
        {
            new RunCommand(terminal, time),
            new HubCommand(terminal, time),
            new ReplayCommand(terminal),
            new GenerateCommand(terminal),
            new ConformanceCommand(terminal),
            new CalibrateCommand(terminal, time),
            new InitCommand(terminal, time),
            new DoctorCommand(terminal, time),
            new ResetPinsCommand(),
        };

        try
        {
            // A file whose name starts with @ is a file, not a list of arguments.
            ParseResult parsed = root.Parse(
                args.Length == 0 ? ["--help"] : args,
                new ParserConfiguration { ResponseFileTokenReplacer = null }
            );
            if (parsed.Errors.Count > 0)
            {
                throw new UsageException($"{DescribeError(parsed)} See 'edgefreq --help'.");
            }

            int exitCode = parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = terminal.Output,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                }
            );

            // Commands flush their own results, since a node must be able to stop while its output is stalled.
            if (parsed.Action != parsed.CommandResult.Command.Action)
            {
                terminal.Output.Flush();
            }

            return exitCode;
        }
        catch (Exception failure) when (failure is InputException or IOException)
        {
            terminal.Say(failure.Message);
            return failure is UsageException ? ExitCodes.Usage : ExitCodes.Failure;
        }
    }

    // A mistyped option is taken for a file name, and the parser then blames the word after it.
    private static string DescribeError(ParseResult parsed) =>
        parsed.Tokens.FirstOrDefault(token =>
            token.Type == System.CommandLine.Parsing.TokenType.Argument
            && token.Value.StartsWith("--", StringComparison.Ordinal)
        )
            is { } unknown
            ? $"Unknown option '{unknown.Value}'."
        : parsed.UnmatchedTokens.Count > 0 ? $"Unknown command or argument '{parsed.UnmatchedTokens[0]}'."
        : parsed.Errors[0].Message;
}
