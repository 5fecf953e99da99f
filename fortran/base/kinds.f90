!> The numeric kinds of the whole core. They match the C types of the binding.
module olmed_kinds
   use, intrinsic :: iso_c_binding, only: c_double, c_int64_t
   implicit none (type, external)
   private

   integer, parameter, public :: dp = c_double
   integer, parameter, public :: i8 = c_int64_t
   real(dp), parameter, public :: rounding = epsilon(1.0_dp)
   !> Stands for an absent bound. It is finite so that sums and products with it raise no exception.
   real(dp), parameter, public :: infinity = 1.0e150_dp
end module olmed_kinds
