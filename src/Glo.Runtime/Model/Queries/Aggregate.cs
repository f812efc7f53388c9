namespace Glo.Model;

internal enum Aggregate
{
    Sum,
    Min,
    Max,
}
