using Mono.Cecil;
using Mono.Cecil.Cil;

namespace EdgeFreqDetect.Firmware.Tests.Nano;

/// <summary>Finds what compiles against nanoFramework's mscorlib and then crashes its interpreter.</summary>
internal static class ForbiddenIl
{
    public static IEnumerable<string> In(TypeDefinition type) =>
        (type.HasGenericParameters ? ["generics"] : Enumerable.Empty<string>())
            .Concat(
                type.Fields.Select(field => field.FieldType)
                    .Concat(type.Interfaces.Select(face => face.InterfaceType))
                    .Append(type.BaseType)
                    .SelectMany(InUseOf)
            )
            .Concat(type.Methods.SelectMany(In))
            .Distinct();

    private static IEnumerable<string> In(MethodDefinition method) =>
        !method.HasBody
            ? InUseOf(method)
            : InUseOf(method)
                .Concat(method.DeclaringType.IsInterface ? ["default interface method"] : [])
                .Concat(ComparesStringElement(method.Body) ? ["comparison of a string array's element"] : [])
                .Concat(method.Body.Variables.SelectMany(variable => InUseOf(variable.VariableType)))
                .Concat(
                    method.Body.Instructions.SelectMany(step =>
                        step.OpCode == OpCodes.Localloc ? ["stackalloc"] : InUseOf(step.Operand)
                    )
                );

    // An element that was never written is a string with no text, on which == crashes. The element is either operand.
    private static bool ComparesStringElement(MethodBody body) =>
        body.Instructions.Any(step =>
            step.Operand is MethodReference { Name: "op_Equality" or "op_Inequality", DeclaringType.Name: "String" }
            && (
                step.Previous.OpCode == OpCodes.Ldelem_Ref
                || (
                    step.Previous.OpCode.StackBehaviourPop == StackBehaviour.Pop0
                    && step.Previous.Previous.OpCode == OpCodes.Ldelem_Ref
                )
            )
        );

    private static IEnumerable<string> InUseOf(object used) =>
        used switch
        {
            GenericInstanceType
            or GenericParameter
            or GenericInstanceMethod
            or MethodReference { HasGenericParameters: true } => ["generics"],
            ArrayType { Rank: > 1 } => ["multi-dimensional array"],
            TypeSpecification wrapper => InUseOf(wrapper.ElementType),
            MethodReference method => method
                .Parameters.Select(parameter => parameter.ParameterType)
                .Append(method.ReturnType)
                .Append(method.DeclaringType)
                .SelectMany(InUseOf),
            FieldReference field => InUseOf(field.FieldType).Concat(InUseOf(field.DeclaringType)),
            _ => [],
        };
}
