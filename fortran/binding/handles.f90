!> Python holds each Fortran object as an integer, its address. So the core needs no global state.
module olmed_handles
   use, intrinsic :: iso_c_binding, only: c_null_ptr, c_ptr
   use olmed_kinds, only: i8
   implicit none (type, external)
   private
   public :: address_of, handle_of

   !> The work of one call, in arithmetic operations: a few hundredths of a second, so that Ctrl-C is heard.
   integer(i8), parameter, public :: work_per_call = 30000000

contains

   pure type(c_ptr) function address_of(handle)
      integer(i8), intent(in) :: handle

      address_of = transfer(handle, c_null_ptr)
   end function address_of

   pure integer(i8) function handle_of(address)
      type(c_ptr), intent(in) :: address

      handle_of = transfer(address, 0_i8)
   end function handle_of

end module olmed_handles
