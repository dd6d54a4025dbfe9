using System.Reflection;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace EdgeFreqDetect.Tools;

/// <summary>
/// Loads Core and the firmware, as built for nanoFramework, with a call to <see cref="Tally"/> before every
/// instruction.
/// </summary>
internal sealed class CountingContext : NanoLoadContext
{
    public const string Firmware = "EdgeFreqDetect.Firmware.Nano";

    protected override Assembly? Load(AssemblyName assemblyName) =>
        assemblyName.Name is Core or Firmware ? LoadCounting(PathOf(assemblyName.Name)) : base.Load(assemblyName);

    private Assembly LoadCounting(string path)
    {
        using var module = ModuleDefinition.ReadModule(path);
        MethodReference countInstruction = module.ImportReference(((System.Action)Tally.CountInstruction).Method);
        MethodReference countCall = module.ImportReference(((System.Action)Tally.CountCall).Method);
        foreach (
            MethodDefinition method in module
                .GetTypes()
                .SelectMany(type => type.Methods)
                .Where(method => method.HasBody)
        )
        {
            // Short branches would no longer reach.
            method.Body.SimplifyMacros();

            // Nothing may come between a prefix and its instruction, so the pair counts once.
            foreach (
                Instruction step in method
                    .Body.Instructions.Where(step => step.Previous?.OpCode.OpCodeType != OpCodeType.Prefix)
                    .ToList()
            )
            {
                Instruction counted = step.OpCode.OpCodeType == OpCodeType.Prefix ? step.Next : step;
                PutBefore(
                    method.Body.GetILProcessor(),
                    step,
                    counted.OpCode.FlowControl == FlowControl.Call ? countCall : countInstruction
                );
            }
        }

        return Load(module);
    }

    // The step itself becomes the call and a copy follows it, so that branches to the step are counted too.
    private static void PutBefore(ILProcessor code, Instruction step, MethodReference count)
    {
        var copy = Instruction.Create(OpCodes.Nop);
        (copy.OpCode, copy.Operand) = (step.OpCode, step.Operand);
        (step.OpCode, step.Operand) = (OpCodes.Call, count);
        code.InsertAfter(step, copy);
    }
}
